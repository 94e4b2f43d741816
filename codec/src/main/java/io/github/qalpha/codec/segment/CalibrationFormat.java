package io.github.qalpha.codec.segment;

import io.github.qalpha.core.search.Calibration;
import io.github.qalpha.core.search.Format1Curves;
import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Writes and reads the calibration in a field's metadata. */
final class CalibrationFormat {
  private CalibrationFormat() {}

  static void write(IndexOutput meta, Calibration calibration) throws IOException {
    for (int point = 0; point < Calibration.POINTS; point++) {
      meta.writeInt(Float.floatToIntBits(calibration.gaps()[point]));
      meta.writeInt(Float.floatToIntBits(calibration.margins()[point]));
    }
    meta.writeVInt(calibration.depth());
    meta.writeVInt(calibration.scanned());
    meta.writeInt(Float.floatToIntBits(calibration.span()));
    meta.writeInt(Float.floatToIntBits(calibration.longest()));
    meta.writeByte((byte) (calibration.needsExactScan() ? 1 : 0));
  }

  static Calibration read(IndexInput meta, int version) throws IOException {
    if (version == 1) {
      return readFormat1(meta).toCalibration();
    }
    float[] gaps = new float[Calibration.POINTS];
    float[] margins = new float[Calibration.POINTS];
    for (int point = 0; point < gaps.length; point++) {
      gaps[point] = magnitude(meta, "gap");
      margins[point] = magnitude(meta, "margin");
    }
    return new Calibration(
        gaps,
        margins,
        FieldEntryFormat.number(meta, "depth", Integer.MAX_VALUE),
        FieldEntryFormat.number(meta, "count of scanned vectors", Integer.MAX_VALUE),
        magnitude(meta, "span"),
        magnitude(meta, "longest length"),
        FieldEntryFormat.number(meta, "flag for an exact scan", 1) == 1,
        null);
  }

  private static Format1Curves readFormat1(IndexInput meta) throws IOException {
    Format1Curves curves =
        new Format1Curves(new float[Calibration.POINTS], new float[Calibration.POINTS]);
    for (int point = 0; point < Calibration.POINTS; point++) {
      curves.reaches()[point] = (float) FieldEntryFormat.number(meta, "reach", Integer.MAX_VALUE);
      curves.depths()[point] = (float) FieldEntryFormat.number(meta, "depth", Integer.MAX_VALUE);
    }
    return curves;
  }

  private static float magnitude(IndexInput meta, String what) throws IOException {
    float value = Float.intBitsToFloat(meta.readInt());
    if (!Float.isFinite(value) || value < 0) {
      throw new CorruptIndexException(what + " is " + value, meta);
    }
    return value;
  }
}
