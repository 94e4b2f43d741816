package io.github.qalpha.cli.eval;

import java.lang.management.ManagementFactory;

/** This thread's CPU time, which other work on the machine disturbs less than the clock's. */
final class CpuTimer {
  private final long start = now();

  /** Never zero, even where the CPU clock ticks coarsely, so that it can be divided by. */
  double seconds() {
    return Math.max(now() - start, 1000) / 1e9;
  }

  private static long now() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
