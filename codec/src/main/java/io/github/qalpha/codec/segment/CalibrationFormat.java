package io.github.qalpha.codec.segment;

import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.GapCurves;
import io.github.qalpha.core.stop.LossCurve;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Writes and reads the calibration in a field's metadata. */
final class CalibrationFormat {
  private static final int MAX_KNOTS = 64;
  private static final float WORK_EXPONENT_OF_VERSION_3 = 0.125f;

  /** The margin of format 2 that normal errors need to lose a share of 0.0225. */
  private static final double NORMAL_MARGIN = 2.05;

  private CalibrationFormat() {}

  static void write(IndexOutput meta, Calibration calibration) throws IOException {
    List<GapCurves.Knot> knots = calibration.probing().knots();
    meta.writeInt(Float.floatToIntBits(calibration.probing().workExponent()));
    meta.writeVInt(knots.size());
    for (GapCurves.Knot knot : knots) {
      meta.writeInt(Float.floatToIntBits(knot.kthDistance()));
      for (float gap : knot.gaps().points()) {
        meta.writeInt(Float.floatToIntBits(gap));
      }
    }
    meta.writeInt(Float.floatToIntBits(calibration.errorScale()));
    meta.writeVInt(calibration.depth());
    meta.writeInt(Float.floatToIntBits(calibration.longest()));
    meta.writeByte((byte) (calibration.needsExactScan() ? 1 : 0));
  }

  static Calibration read(IndexInput meta, int version) throws IOException {
    if (version < 3) {
      return version == 1 ? readFormat1(meta) : readFormat2(meta);
    }
    float workExponent = version == 3 ? WORK_EXPONENT_OF_VERSION_3 : magnitude(meta, "exponent");
    List<GapCurves.Knot> knots = new ArrayList<>();
    for (int left = FieldEntryFormat.number(meta, "count of knots", MAX_KNOTS); left > 0; left--) {
      float kthDistance = Float.intBitsToFloat(meta.readInt());
      if (!(Math.abs(kthDistance) <= 1)) {
        throw new CorruptIndexException("relative k-th distance is " + kthDistance, meta);
      }
      float[] gaps = new float[LossCurve.POINTS];
      for (int point = 0; point < gaps.length; point++) {
        gaps[point] = magnitude(meta, "gap");
      }
      knots.add(new GapCurves.Knot(kthDistance, new LossCurve(gaps)));
    }
    return new Calibration(
        new GapCurves(workExponent, knots),
        magnitude(meta, "error scale"),
        count(meta, "depth"),
        magnitude(meta, "longest length"),
        needsExactScan(meta));
  }

  /** Versions 1 and 2 measured probing for other rules, so their segments probe every list. */
  private static Calibration readFormat2(IndexInput meta) throws IOException {
    float[] margins = new float[LossCurve.POINTS];
    for (int point = 0; point < margins.length; point++) {
      magnitude(meta, "gap");
      margins[point] = magnitude(meta, "margin");
    }
    int depth = count(meta, "depth");
    count(meta, "count of scanned vectors");
    magnitude(meta, "span");
    double margin = new LossCurve(margins).at(0.0225);
    return new Calibration(
        GapCurves.UNMEASURED,
        (float) Math.max(1, margin / NORMAL_MARGIN),
        depth,
        magnitude(meta, "longest length"),
        needsExactScan(meta));
  }

  private static Calibration readFormat1(IndexInput meta) throws IOException {
    for (int point = 0; point < LossCurve.POINTS; point++) {
      count(meta, "reach");
      count(meta, "depth");
    }
    return Calibration.unmeasured(0);
  }

  private static boolean needsExactScan(IndexInput meta) throws IOException {
    return FieldEntryFormat.number(meta, "flag for an exact scan", 1) == 1;
  }

  private static int count(IndexInput meta, String what) throws IOException {
    return FieldEntryFormat.number(meta, what, Integer.MAX_VALUE);
  }

  private static float magnitude(IndexInput meta, String what) throws IOException {
    float value = Float.intBitsToFloat(meta.readInt());
    if (!Float.isFinite(value) || value < 0) {
      throw new CorruptIndexException(what + " is " + value, meta);
    }
    return value;
  }
}
