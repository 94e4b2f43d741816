package io.github.qalpha.codec;

/** The format as it ships. */
public class DefaultConformanceTest extends ConformanceCase {
  public DefaultConformanceTest() {
    super("auto");
  }
}
