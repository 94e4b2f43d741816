package io.github.qalpha.codec.segment;

import io.github.qalpha.codec.raw.RawType;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.stop.Calibration;
import org.apache.lucene.codecs.lucene95.OrdToDocDISIReaderConfiguration;
import org.apache.lucene.index.FieldInfo;
import org.jspecify.annotations.Nullable;

/**
 * A field's metadata in one segment.
 *
 * @param version of the format in which it was written
 * @param searchDefaults the search keys of the options
 * @param coding null if the segment is scanned exactly
 * @param storedBytes what the entry takes in the file
 */
public record FieldEntry(
    int version,
    int size,
    Options options,
    SearchOptions searchDefaults,
    RawType rawType,
    @Nullable Coding coding,
    long storedBytes) {
  public boolean keepsRawVectors() {
    return coding == null || coding.documents() == null;
  }

  /** What the field's raw vectors take. */
  public long rawBytes(FieldInfo field) {
    return keepsRawVectors() ? (long) size * rawType.bytes(field) : 0;
  }

  /**
   * The part of a trained field.
   *
   * @param documents maps ordinals to documents; null if the raw vectors' files do that
   */
  public record Coding(
      CodeIndex index,
      Extent extent,
      Calibration calibration,
      Quality quality,
      @Nullable OrdToDocDISIReaderConfiguration documents) {
    public Model model() {
      return index.model();
    }

    public Cells cells() {
      return index.cells();
    }

    /** The mean squared error of the codes, as well as it is known. */
    public float codingError() {
      return Float.isFinite(quality.error()) ? quality.error() : model().fit().meanError();
    }

    public Coding withQuality(Quality other) {
      return new Coding(index, extent, calibration, other, documents);
    }
  }

  /**
   * Where a field lies in the codes file: its codes, the ordinal of each slot, the slots of each
   * ordinal, which formats 1 and 2 have only without raw vectors, and its own lists. Codes that are
   * in order of ordinal need neither map.
   */
  public record Extent(
      long start, long codeBytes, long ordinalBytes, long slotBytes, long listBytes) {
    public long slotsStart() {
      return start + codeBytes + ordinalBytes;
    }

    public long listsStart() {
      return slotsStart() + slotBytes;
    }

    public long length() {
      return codeBytes + ordinalBytes + slotBytes + listBytes;
    }
  }

  /**
   * What was measured when the segment was written, or NaN; errors are between centered vectors.
   */
  public record Quality(float error, float variance, float recall, int reusedCodes) {
    /** For codes whose vectors are gone: the error that the model had in training. */
    public static Quality expected(Model model, int reusedCodes) {
      return new Quality(model.fit().meanError(), model.fit().variance(), Float.NaN, reusedCodes);
    }
  }
}
