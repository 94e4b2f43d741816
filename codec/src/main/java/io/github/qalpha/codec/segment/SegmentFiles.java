package io.github.qalpha.codec.segment;

import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOSupplier;

/** The two files that the format adds to the raw vectors' own, and how damage to them is told. */
public enum SegmentFiles {
  // Elasticsearch maps only extensions that it knows, so these are those of Lucene's own codes.
  META("QalphaVectorsFormatMeta", "vemq"),
  CODES("QalphaVectorsFormatCodes", "veq");

  /** Follows the last field of the metadata. */
  public static final int NO_MORE_FIELDS = -1;

  public static final int CURRENT_VERSION = 4;

  private static final int FIRST_VERSION = 1;

  private final String codec;
  private final String extension;

  SegmentFiles(String codec, String extension) {
    this.codec = codec;
    this.extension = extension;
  }

  public String extension() {
    return extension;
  }

  public String fileName(SegmentInfo segment, String suffix) {
    return IndexFileNames.segmentFileName(segment.name, suffix, extension);
  }

  public IndexOutput create(SegmentWriteState state) throws IOException {
    return state.directory.createOutput(
        fileName(state.segmentInfo, state.segmentSuffix), state.context);
  }

  public void writeHeader(IndexOutput out, SegmentWriteState state) throws IOException {
    CodecUtil.writeIndexHeader(
        out, codec, CURRENT_VERSION, state.segmentInfo.getId(), state.segmentSuffix);
  }

  /** Returns the version of the file. */
  public int checkHeader(IndexInput in, SegmentReadState state) throws IOException {
    return CodecUtil.checkIndexHeader(
        in, codec, FIRST_VERSION, CURRENT_VERSION, state.segmentInfo.getId(), state.segmentSuffix);
  }

  /** Checks a whole file against its checksum, and rewinds it. */
  public static void verify(IndexInput in) throws IOException {
    CodecUtil.checksumEntireFile(in);
    in.seek(0);
  }

  /** Runs a parser, and reports whatever it refuses as corruption. */
  public static <T> T parse(IndexInput in, IOSupplier<T> parser) throws IOException {
    try {
      return parser.get();
    } catch (IllegalArgumentException | EOFException e) {
      throw new CorruptIndexException(String.valueOf(e.getMessage()), in, e);
    }
  }

  /**
   * Throws {@link CorruptIndexException} if a checksum of the segment's vector files is wrong. A
   * damaged header can look like another version, or fail in some other way that misleads.
   */
  public static void verifyAll(SegmentReadState state) throws IOException {
    for (String extension : List.of(META.extension, CODES.extension, "vemf", "vec")) {
      String name =
          IndexFileNames.segmentFileName(state.segmentInfo.name, state.segmentSuffix, extension);
      try (IndexInput in = state.directory.openInput(name, IOContext.DEFAULT)) {
        CodecUtil.checksumEntireFile(in);
      }
    }
  }
}
