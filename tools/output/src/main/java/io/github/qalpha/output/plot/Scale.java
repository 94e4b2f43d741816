package io.github.qalpha.output.plot;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Maps an axis's values to shares of its length, with a margin at both ends and round ticks. */
final class Scale {
  private static final double MARGIN = 0.06;
  private static final int MAX_TICKS = 7;
  private static final double[] ROUND = {1, 2, 5};

  private final boolean logarithmic;
  private final double low;
  private final double high;

  Scale(Plot.Axis axis, DoubleSummaryStatistics values) {
    logarithmic = axis.logarithmic();
    double least = transform(values.getMin());
    double most = transform(values.getMax());
    // Wide enough for two ticks, however close the values are.
    double narrowest = logarithmic ? Math.log10(5) : Math.max(Math.abs(most) / 50, 1e-9);
    double half = Math.max(most - least, narrowest) * (0.5 + MARGIN);
    low = (least + most) / 2 - half;
    high = (least + most) / 2 + half;
  }

  private double transform(double value) {
    return logarithmic ? Math.log10(value) : value;
  }

  double share(double value) {
    return (transform(value) - low) / (high - low);
  }

  List<BigDecimal> ticks() {
    return logarithmic ? logarithmicTicks() : linearTicks();
  }

  private List<BigDecimal> linearTicks() {
    BigDecimal step =
        roundNumbers((int) Math.floor(Math.log10(high - low)) - 1, 3)
            .filter(candidate -> (high - low) / candidate.doubleValue() <= MAX_TICKS)
            .findFirst()
            .orElseThrow();
    return LongStream.rangeClosed(
            (long) Math.ceil(low / step.doubleValue()),
            (long) Math.floor(high / step.doubleValue()))
        .mapToObj(multiple -> step.multiply(BigDecimal.valueOf(multiple)))
        .toList();
  }

  private List<BigDecimal> logarithmicTicks() {
    List<BigDecimal> ticks =
        roundNumbers((int) Math.floor(low), (int) (high - low) + 2)
            .filter(tick -> share(tick.doubleValue()) >= 0 && share(tick.doubleValue()) <= 1)
            .toList();
    return ticks.size() <= MAX_TICKS + 1
        ? ticks
        : ticks.stream().filter(tick -> tick.unscaledValue().intValue() == 1).toList();
  }

  /** 1, 2 and 5 times each of some powers of ten, ascending. */
  private static Stream<BigDecimal> roundNumbers(int firstPower, int powers) {
    return IntStream.range(firstPower, firstPower + powers)
        .boxed()
        .flatMap(
            power -> DoubleStream.of(ROUND).mapToObj(n -> BigDecimal.valueOf((long) n, -power)));
  }
}
