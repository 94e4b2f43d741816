package io.github.qalpha.harness;

import java.lang.management.ManagementFactory;

/** CPU time, which other work on the machine disturbs less than it does wall time. */
public final class CpuClock {
  private CpuClock() {}

  public static double threadSeconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }

  /** Never zero, even where the clock ticks coarsely, so that it can be divided by. */
  public static double threadSecondsSince(double start) {
    return Math.max(threadSeconds() - start, 1e-6);
  }
}
