package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Ranked;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a segment learned about itself by searching for the ten nearest neighbours of its own
 * vectors.
 *
 * @param gaps entry {@code i} is the {@link StopRule#gap} beyond which lie a share 2^(-(i + 1) / 2)
 *     of the neighbours
 * @param margins the same for the {@link StopRule#margin}
 * @param depth candidates that a search rescores on average, which sizes the shortlist
 * @param scanned vectors that it scans on average
 * @param span the {@link Span#share} that nearly all searches stay within, for each unit of margin,
 *     or {@link #NO_SPAN}
 * @param longest the greatest length of a vector, outliers aside, in the model's units
 * @param needsExactScan whether the codes cannot reach the default recall
 * @param format1 the curves that a segment of format 1 has in place of all these
 */
public record Calibration(
    float[] gaps,
    float[] margins,
    int depth,
    int scanned,
    float span,
    float longest,
    boolean needsExactScan,
    @Nullable Format1Curves format1) {
  public static final int K = 10;
  public static final int POINTS = 24;

  /** The {@link #span} of a segment that could not measure one. */
  static final float NO_SPAN = Float.MAX_VALUE;

  /** For a segment too small to measure: probe every list. */
  public static Calibration unmeasured(float longest) {
    float[] gaps = new float[POINTS];
    Arrays.fill(gaps, Float.MAX_VALUE);
    return new Calibration(
        gaps, new float[POINTS], 3 * K, Integer.MAX_VALUE, NO_SPAN, longest, false, null);
  }

  /**
   * The curve of the gaps or margins at which each question found its neighbours. A loss counts
   * with so many of its standard errors, which are large if a few questions bear all of it.
   */
  static float[] curve(List<double[]> needs, int standardErrors) {
    long[] sorted =
        IntStream.range(0, needs.size())
            .boxed()
            .flatMapToLong(
                question ->
                    Arrays.stream(needs.get(question))
                        .mapToLong(need -> Ranked.of(finite(need), question)))
            .sorted()
            .toArray();
    float[] curve = new float[POINTS];
    int[] lostOf = new int[needs.size()];
    double squares = 0;
    int lost = 0;
    for (int point = POINTS - 1; point >= 0; point--) {
      double allowed = sorted.length * Math.pow(2, -(point + 1) / 2.0);
      for (; ; lost++) {
        int question = Ranked.index(sorted[sorted.length - 1 - lost]);
        double nextSquares = squares + 2 * lostOf[question] + 1;
        double deviation =
            Math.sqrt(Math.max(0, nextSquares - Math.pow(lost + 1, 2) / needs.size()));
        if (lost + 1 + standardErrors * deviation > allowed) {
          break;
        }
        squares = nextSquares;
        lostOf[question]++;
      }
      float need = Ranked.score(sorted[sorted.length - 1 - lost]);
      curve[point] = lost > 0 ? need : finite(beyond(need));
    }
    return curve;
  }

  /** A span from those that the questions needed. The widest twentieth may scan twice. */
  static float spanFor(double[] needs) {
    double[] sorted =
        Arrays.stream(needs).map(need -> Double.isNaN(need) ? NO_SPAN : need).sorted().toArray();
    return sorted.length == 0 ? NO_SPAN : finite(beyond(sorted[sorted.length * 19 / 20]));
  }

  /** Past what a sample can show, the worst that it saw is not the worst there is. */
  static double beyond(double worstSeen) {
    return 1.25 * worstSeen;
  }

  private static float finite(double need) {
    return (float) Math.min(need, Float.MAX_VALUE);
  }

  /** The value of a curve at which so great a share of the neighbours is lost. */
  static double at(float[] curve, double lostShare) {
    double position = Math.clamp(-2 * Math.log(lostShare) / Math.log(2) - 1, 0, POINTS - 1);
    int below = Math.min((int) position, POINTS - 2);
    return curve[below] + (position - below) * ((double) curve[below + 1] - curve[below]);
  }
}
