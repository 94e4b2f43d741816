package io.github.qalpha.harness;

import java.math.BigDecimal;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import org.apache.lucene.util.VectorUtil;

/** Passes some of a workload's rows. */
public record RowFilter(String name, IntPredicate test) {
  public static final RowFilter NONE = new RowFilter("NONE", row -> true);

  public static RowFilter random(double percent) {
    return new RowFilter(
        "random " + percent(percent),
        row -> 100 * new SplittableRandom(row).nextDouble() < percent);
  }

  /** The rows nearest to one that is chosen at random. */
  public static RowFilter topic(double percent, Workload workload) {
    List<float[]> base = workload.base();
    float[] center =
        base.get(new SplittableRandom(Double.hashCode(percent)).nextInt(base.size())).clone();
    double[] distances =
        base.stream().mapToDouble(row -> VectorUtil.squareDistance(center, row)).toArray();
    double[] sorted = DoubleStream.of(distances).sorted().toArray();
    double farthest = sorted[(int) (percent / 100 * (sorted.length - 1))];
    return new RowFilter("topic " + percent(percent), row -> distances[row] <= farthest);
  }

  private static String percent(double percent) {
    return BigDecimal.valueOf(percent).stripTrailingZeros().toPlainString() + "%";
  }

  public boolean passes(int row) {
    return test.test(row);
  }

  public boolean isNone() {
    return equals(NONE);
  }

  @Override
  public String toString() {
    return name;
  }
}
