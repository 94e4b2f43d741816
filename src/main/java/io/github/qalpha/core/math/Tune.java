package io.github.qalpha.core.math;

import java.util.Arrays;

/** Constants that are being measured, as system properties. */
public final class Tune {
  private Tune() {}

  public static int[] ints(String n, String d) {
    return Arrays.stream(System.getProperty(n, d).split(",", -1))
        .mapToInt(Integer::parseInt)
        .toArray();
  }

  public static float f(String n, double d) {
    return Float.parseFloat(System.getProperty(n, "" + d));
  }
}
