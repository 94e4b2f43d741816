package io.github.qalpha.codec.segment;

import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.Format1Budgets;
import io.github.qalpha.core.stop.Format2Gaps;
import io.github.qalpha.core.stop.GapCurves;
import io.github.qalpha.core.stop.LossCurve;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Writes and reads the calibration in a field's metadata. */
final class CalibrationFormat {
  private static final int MAX_KNOTS = 64;

  /** The margin of format 2 that normal errors need to lose a share of 0.0225. */
  private static final double NORMAL_MARGIN = 2.05;

  private CalibrationFormat() {}

  static void write(IndexOutput meta, Calibration calibration) throws IOException {
    List<GapCurves.Knot> knots = ((GapCurves) calibration.probing()).knots();
    meta.writeVInt(knots.size());
    for (GapCurves.Knot knot : knots) {
      meta.writeInt(Float.floatToIntBits(knot.remoteness()));
      for (float gap : knot.gaps().points()) {
        meta.writeInt(Float.floatToIntBits(gap));
      }
    }
    meta.writeInt(Float.floatToIntBits(calibration.errorScale()));
    meta.writeVInt(calibration.depth());
    meta.writeInt(Float.floatToIntBits(calibration.longest()));
    meta.writeByte((byte) (calibration.needsExactScan() ? 1 : 0));
  }

  static Calibration read(IndexInput meta, int version, Metric metric) throws IOException {
    if (version < 3) {
      return version == 1 ? readFormat1(meta, metric) : readFormat2(meta);
    }
    List<GapCurves.Knot> knots = new ArrayList<>();
    for (int left = FieldEntryFormat.number(meta, "count of knots", MAX_KNOTS); left > 0; left--) {
      float remoteness = Float.intBitsToFloat(meta.readInt());
      if (!(Math.abs(remoteness) <= 1)) {
        throw new CorruptIndexException("remoteness is " + remoteness, meta);
      }
      float[] gaps = new float[LossCurve.POINTS];
      for (int point = 0; point < gaps.length; point++) {
        gaps[point] = magnitude(meta, "gap");
      }
      knots.add(new GapCurves.Knot(remoteness, new LossCurve(gaps)));
    }
    return new Calibration(
        new GapCurves(knots),
        magnitude(meta, "error scale"),
        count(meta, "depth"),
        magnitude(meta, "longest length"),
        needsExactScan(meta));
  }

  private static Calibration readFormat2(IndexInput meta) throws IOException {
    float[] gaps = new float[LossCurve.POINTS];
    float[] margins = new float[LossCurve.POINTS];
    for (int point = 0; point < gaps.length; point++) {
      gaps[point] = magnitude(meta, "gap");
      margins[point] = magnitude(meta, "margin");
    }
    int depth = count(meta, "depth");
    int scanned = count(meta, "count of scanned vectors");
    magnitude(meta, "span");
    double margin = new LossCurve(margins).at(0.0225);
    return new Calibration(
        new Format2Gaps(new LossCurve(gaps), scanned),
        (float) Math.max(1, margin / NORMAL_MARGIN),
        depth,
        magnitude(meta, "longest length"),
        needsExactScan(meta));
  }

  private static Calibration readFormat1(IndexInput meta, Metric metric) throws IOException {
    float[] reaches = new float[LossCurve.POINTS];
    float[] depths = new float[LossCurve.POINTS];
    for (int point = 0; point < reaches.length; point++) {
      reaches[point] = (float) count(meta, "reach");
      depths[point] = (float) count(meta, "depth");
    }
    Format1Budgets budgets =
        new Format1Budgets(
            new LossCurve(reaches), new LossCurve(depths), metric != Metric.INNER_PRODUCT);
    return new Calibration(
        budgets, 1, budgets.depth(SearchParameters.DEFAULT.recall(), Calibration.K), 0, false);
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
