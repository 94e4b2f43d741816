package io.github.qalpha.codec;

/** Raw vectors of two bytes a dimension, which small segments scan exactly. */
public class Bfloat16ConformanceTest extends LossyConformanceCase {
  public Bfloat16ConformanceTest() {
    super("auto,raw=bfloat16");
  }
}
