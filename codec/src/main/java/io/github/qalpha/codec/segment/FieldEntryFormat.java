package io.github.qalpha.codec.segment;

import io.github.qalpha.codec.raw.RawType;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.codec.segment.FieldEntry.Quality;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelWriter;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.partition.SegmentLists;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.Outliers;
import io.github.qalpha.core.scan.SearchedModel;
import io.github.qalpha.core.stop.Calibration;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.apache.lucene.codecs.lucene95.OrdToDocDISIReaderConfiguration;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.packed.DirectWriter;

/** Writes and reads a field's metadata. The layout is in {@code docs/file-format.md}. */
public final class FieldEntryFormat {
  private static final byte EXACT = 0;
  private static final byte CODES_AND_RAW = 1;
  private static final byte CODES_ONLY = 2;
  private static final int MAX_OPTION_BYTES = 1024;

  /** A flag beside the count of copies. */
  private static final int NARROW_BLOCKS = 0x10;

  private FieldEntryFormat() {}

  public static void writeExact(IndexOutput meta, int size, Options options, RawType rawType)
      throws IOException {
    writeStart(meta, size, options, rawType, EXACT);
  }

  /**
   * Writes the entry of a trained field.
   *
   * @param documents the stored form of its map from ordinals to documents; empty with raw vectors
   */
  public static void writeCoded(
      IndexOutput meta, Options options, RawType rawType, Coding coding, byte[] documents)
      throws IOException {
    Cells cells = coding.cells();
    writeStart(
        meta,
        coding.index().vectors(),
        options,
        rawType,
        documents.length == 0 ? CODES_AND_RAW : CODES_ONLY);
    writeModel(meta, coding.model());
    meta.writeVLong(coding.extent().listsStart());
    if (coding.model().space().partition() instanceof SegmentLists own) {
      meta.writeVInt(own.lists());
      meta.writeVInt(own.layers());
    } else {
      meta.writeVInt(0);
    }
    meta.writeVInt(
        coding.index().copies() | (cells.fullWidth() == Kernels.NARROW_BLOCK ? NARROW_BLOCKS : 0));
    meta.writeVInt(cells.perList());
    for (int cell = 0; cell < cells.count(); cell++) {
      meta.writeVInt(cells.starts()[cell + 1] - cells.starts()[cell]);
    }
    meta.writeVInt(coding.index().outliers().length);
    for (int slot : coding.index().outliers()) {
      meta.writeVInt(slot);
    }
    meta.writeVLong(coding.extent().start());
    meta.writeVLong(coding.extent().ordinalBytes());
    meta.writeVLong(coding.extent().slotBytes());
    CalibrationFormat.write(meta, coding.calibration());
    meta.writeInt(Float.floatToIntBits(coding.quality().error()));
    meta.writeInt(Float.floatToIntBits(coding.quality().variance()));
    meta.writeInt(Float.floatToIntBits(coding.quality().recall()));
    meta.writeInt(coding.quality().reusedCodes());
    meta.writeBytes(documents, documents.length);
  }

  private static void writeStart(
      IndexOutput meta, int size, Options options, RawType rawType, byte kind) throws IOException {
    meta.writeVInt(size);
    meta.writeString(options.toString());
    meta.writeByte((byte) rawType.wireNumber());
    meta.writeByte(kind);
  }

  public static void writeModel(IndexOutput out, Model model) throws IOException {
    byte[] bytes = ModelWriter.toBytes(model);
    out.writeVInt(bytes.length);
    out.writeBytes(bytes, bytes.length);
  }

  /** Takes the open codes file, in which the entry's own lists will be read. */
  public static FieldEntry read(
      IndexInput meta, CodesFile codes, FieldInfo field, int maxDoc, int version)
      throws IOException {
    long start = meta.getFilePointer();
    int size = number(meta, "vector count", maxDoc);
    Options options =
        Options.parse(new String(bytes(meta, MAX_OPTION_BYTES), StandardCharsets.UTF_8));
    RawType rawType = version == 1 ? RawType.EXACT : RawType.fromWire(meta.readByte(), field);
    int kind = number(meta, "kind of field", CODES_ONLY);
    Coding coding =
        kind == EXACT ? null : readCoding(meta, codes, field, size, kind == CODES_ONLY, version);
    return new FieldEntry(
        version,
        size,
        options,
        SearchOptions.of(options),
        rawType,
        coding,
        meta.getFilePointer() - start);
  }

  private static Coding readCoding(
      IndexInput meta, CodesFile codes, FieldInfo field, int size, boolean codesOnly, int version)
      throws IOException {
    SearchedModel shared = readSharedModel(meta);
    long listsStart = version < 4 ? 0 : meta.readVLong();
    int lists = version < 4 ? 0 : number(meta, "count of lists", size);
    long listBytes = 0;
    if (lists > 0) {
      SegmentLists own =
          new SegmentLists(
              lists,
              shared.model().quantizer().dimensions(),
              number(meta, "count of layers", SegmentLists.MAX_LAYERS),
              () -> codes.from(listsStart));
      shared = shared.twin(shared.model().withLists(own));
      listBytes = own.storedBytes();
    }
    int layout = version < 4 ? 1 : meta.readVInt();
    int copies = inRange(layout & ~NARROW_BLOCKS, meta, "count of copies", Limits.MAX_COPIES);
    int fullWidth = (layout & NARROW_BLOCKS) == 0 ? Kernels.BLOCK : Kernels.NARROW_BLOCK;
    int slots = (int) Math.min(Integer.MAX_VALUE, (long) size * copies);
    Model model = shared.model();
    Metrics.checkFits(model, field.getVectorDimension(), field.getVectorSimilarityFunction());
    Cells cells = readCells(meta, model, slots, fullWidth);
    int[] outliers =
        new int[number(meta, "count of outliers", (long) copies * Outliers.maxCount(size))];
    for (int i = 0; i < outliers.length; i++) {
      outliers[i] = number(meta, "slot of an outlier", slots - 1L);
    }
    Extent extent =
        new Extent(
            meta.readVLong(),
            (long) slots * model.codeLayout().bytes(),
            meta.readVLong(),
            meta.readVLong(),
            listBytes);
    boolean inOrder = cells.count() == 1 && (version < 3 || extent.ordinalBytes() == 0);
    boolean storesSlots = !inOrder && (version >= 3 || codesOnly);
    if (extent.ordinalBytes() != (inOrder ? 0 : mapBytes(slots, size))
        || extent.slotBytes() != (storesSlots ? mapBytes(slots, slots) : 0)
        || (version >= 4 && extent.listsStart() != listsStart)) {
      throw new CorruptIndexException(extent + " does not suit " + size + " vectors", meta);
    }
    Calibration calibration = CalibrationFormat.read(meta, version);
    Quality quality =
        new Quality(readFloat(meta), readFloat(meta), readFloat(meta), meta.readInt());
    if (version == 1 && codesOnly && quality.reusedCodes() > 0) {
      // Version 1's merges measured decoded vectors against themselves.
      quality = Quality.expected(model, quality.reusedCodes());
    }
    return new Coding(
        new CodeIndex(shared, cells, copies, outliers),
        extent,
        calibration,
        quality,
        codesOnly ? OrdToDocDISIReaderConfiguration.fromStoredMeta(meta, size) : null);
  }

  private static long mapBytes(int entries, int range) {
    return DirectWriter.bytesRequired(entries, DirectWriter.bitsRequired(range - 1));
  }

  public static Model readModel(IndexInput in) throws IOException {
    return readSharedModel(in).model();
  }

  private static SearchedModel readSharedModel(IndexInput in) throws IOException {
    return SharedModels.parse(bytes(in, Integer.MAX_VALUE));
  }

  private static Cells readCells(IndexInput meta, Model model, int size, int fullWidth)
      throws IOException {
    int perList = meta.readVInt();
    long count = (long) model.lists() * perList;
    if ((perList != 1 && perList != model.quantizer().k()) || count > remaining(meta)) {
      throw new CorruptIndexException(
          model.lists() + " lists cannot have " + perList + " cells each", meta);
    }
    int[] starts = new int[(int) count + 1];
    for (int cell = 0; cell < count; cell++) {
      starts[cell + 1] = starts[cell] + number(meta, "cell size", size - starts[cell]);
    }
    Cells cells = new Cells(perList, starts, fullWidth);
    if (size == 0 || cells.size() != size) {
      throw new CorruptIndexException(
          "the lists hold " + cells.size() + " vectors of " + size, meta);
    }
    return cells;
  }

  private static byte[] bytes(IndexInput in, int max) throws IOException {
    byte[] bytes = new byte[number(in, "length", Math.min(max, remaining(in)))];
    in.readBytes(bytes, 0, bytes.length);
    return bytes;
  }

  private static float readFloat(IndexInput in) throws IOException {
    return Float.intBitsToFloat(in.readInt());
  }

  private static long remaining(IndexInput in) {
    return in.length() - in.getFilePointer();
  }

  static int number(IndexInput in, String what, long max) throws IOException {
    return inRange(in.readVInt(), in, what, max);
  }

  private static int inRange(int value, IndexInput in, String what, long max) throws IOException {
    if (value < 0 || value > max) {
      throw new CorruptIndexException(what + " is " + value + ", outside 0 to " + max, in);
    }
    return value;
  }
}
