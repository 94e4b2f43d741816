package io.github.qalpha.codec;

import io.github.qalpha.codec.raw.RawField;
import io.github.qalpha.codec.raw.RawVectorsReader;
import io.github.qalpha.codec.search.FieldSearch;
import io.github.qalpha.codec.search.Target;
import io.github.qalpha.codec.segment.CodedOnce;
import io.github.qalpha.codec.segment.CodesFile;
import io.github.qalpha.codec.segment.FieldEntry;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.codec.segment.FieldEntryFormat;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.codec.segment.SegmentFiles;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Word;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.apache.lucene.index.IndexFormatTooOldException;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.store.FileDataHint;
import org.apache.lucene.store.FileTypeHint;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOUtils;

/** Opens the vectors of one segment. */
final class QalphaVectorsReader extends KnnVectorsReader implements OpenSegment {
  private final RawVectorsReader raw;
  private final IndexInput codes;
  private final Map<String, OpenField> fields;

  QalphaVectorsReader(SegmentReadState state) throws IOException {
    List<Closeable> opened = new ArrayList<>();
    try {

      String codesName = SegmentFiles.CODES.fileName(state.segmentInfo, state.segmentSuffix);
      // No hint of random access: lists are read whole, and read-ahead helps a cold one.
      codes =
          state.directory.openInput(
              codesName,
              RawVectorsReader.forSearches(state.context)
                  .withHints(FileTypeHint.DATA, FileDataHint.KNN_VECTORS));
      opened.add(codes);
      CodecUtil.retrieveChecksum(codes);
      codes.seek(0);
      SegmentFiles.CODES.checkHeader(codes, state);
      CodesFile file = CodesFile.of(codes);
      Map<FieldInfo, FieldEntry> entries = readEntries(state, file);
      raw = RawVectorsReader.open(state, rawFields(entries));
      opened.add(raw);
      fields = openFields(entries, raw, file);
    } catch (IndexFormatTooNewException
        | IndexFormatTooOldException
        | EOFException
        | IllegalArgumentException
        | IllegalStateException
        | NegativeArraySizeException perhapsDamage) {
      IOUtils.closeWhileHandlingException(opened);
      SegmentFiles.verifyAll(state);
      throw perhapsDamage;
    } catch (Throwable failure) {
      IOUtils.closeWhileHandlingException(opened);
      throw failure;
    }
  }

  /** The same segment, with its raw vectors read through another reader. */
  private QalphaVectorsReader(QalphaVectorsReader segment, RawVectorsReader raw) {
    this.raw = raw;
    this.codes = segment.codes;
    this.fields = new HashMap<>(segment.fields);
    fields.replaceAll(
        (name, field) -> new OpenField(field.info(), field.entry(), raw, field.file()));
  }

  private static Map<FieldInfo, FieldEntry> readEntries(SegmentReadState state, CodesFile codes)
      throws IOException {
    String name = SegmentFiles.META.fileName(state.segmentInfo, state.segmentSuffix);
    try (IndexInput meta = state.directory.openInput(name, IOContext.READONCE)) {
      SegmentFiles.verify(meta);
      int version = SegmentFiles.META.checkHeader(meta, state);
      Map<FieldInfo, FieldEntry> entries = new HashMap<>();
      for (int number = meta.readInt();
          number != SegmentFiles.NO_MORE_FIELDS;
          number = meta.readInt()) {
        FieldInfo info = number < 0 ? null : state.fieldInfos.fieldInfo(number);
        if (info == null || !info.hasVectorValues()) {
          throw new CorruptIndexException("there is no vector field number " + number, meta);
        }
        FieldEntry entry =
            SegmentFiles.parse(
                meta,
                () ->
                    FieldEntryFormat.read(meta, codes, info, state.segmentInfo.maxDoc(), version));
        if (version == 1 && entry.options().is(Key.RAW, Word.OFF)) {
          // Version 1 did not store the mark.
          CodedOnce.mark(info);
        }
        entries.put(info, entry);
      }
      return entries;
    }
  }

  private static List<RawField> rawFields(Map<FieldInfo, FieldEntry> entries) {
    List<RawField> fields = new ArrayList<>();
    entries.forEach(
        (info, entry) -> {
          if (entry.keepsRawVectors()) {
            fields.add(new RawField(info, entry.rawType(), entry.size()));
          }
        });
    return fields;
  }

  private static Map<String, OpenField> openFields(
      Map<FieldInfo, FieldEntry> entries, RawVectorsReader raw, CodesFile codes)
      throws IOException {
    Map<String, OpenField> fields = new HashMap<>();
    for (Map.Entry<FieldInfo, FieldEntry> each : entries.entrySet()) {
      OpenField field = new OpenField(each.getKey(), each.getValue(), raw, codes);
      Coding coding = field.entry().coding();
      if (coding != null) {
        checkWithin(codes.input(), coding.extent());
      }
      if (SegmentFiles.parse(codes.input(), field::values).size() != field.entry().size()) {
        throw new CorruptIndexException(
            "field \""
                + field.info().name
                + "\" does not have "
                + field.entry().size()
                + " raw vectors",
            codes.input());
      }
      fields.put(field.info().name, field);
    }
    return fields;
  }

  /** The file stands just past its header. */
  private static void checkWithin(IndexInput codes, Extent extent) throws CorruptIndexException {
    if (extent.start() < codes.getFilePointer()
        || extent.start() > codes.length() - CodecUtil.footerLength() - extent.length()) {
      throw new CorruptIndexException("the file does not hold " + extent, codes);
    }
  }

  @Override
  public Optional<OpenField> openField(String name) {
    return Optional.ofNullable(fields.get(name));
  }

  private OpenField field(String name) {
    OpenField field = fields.get(name);
    if (field == null) {
      throw new IllegalArgumentException("this segment has no vector field \"" + name + "\"");
    }
    return field;
  }

  @Override
  public FloatVectorValues getFloatVectorValues(String field) throws IOException {
    return field(field).floats();
  }

  @Override
  public ByteVectorValues getByteVectorValues(String field) throws IOException {
    return field(field).bytes();
  }

  @Override
  public void search(String name, float[] target, KnnCollector collector, AcceptDocs accepted)
      throws IOException {
    FieldSearch.run(
        field(name),
        Target.of(field(name), target),
        QalphaSearchStrategy.optionsOf(collector),
        collector,
        accepted);
  }

  @Override
  public void search(String name, byte[] target, KnnCollector collector, AcceptDocs accepted)
      throws IOException {
    FieldSearch.run(
        field(name),
        Target.of(field(name), target),
        QalphaSearchStrategy.optionsOf(collector),
        collector,
        accepted);
  }

  @Override
  public void checkIntegrity() throws IOException {
    raw.checkIntegrity();
    CodecUtil.checksumEntireFile(codes);
  }

  @Override
  public KnnVectorsReader getMergeInstance() throws IOException {
    return new QalphaVectorsReader(this, raw.getMergeInstance());
  }

  @Override
  public Map<String, Long> getOffHeapByteSize(FieldInfo info) {
    FieldEntry entry = field(info.name).entry();
    Coding coding = entry.coding();
    return mergeOffHeapByteSizeMaps(
        entry.keepsRawVectors() ? raw.getOffHeapByteSize(info) : Map.of(),
        coding == null
            ? Map.of()
            : Map.of(SegmentFiles.CODES.extension(), coding.extent().length()));
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(raw, codes);
  }
}
