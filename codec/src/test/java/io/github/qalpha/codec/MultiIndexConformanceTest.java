package io.github.qalpha.codec;

/** The format with the inverted multi-index. */
public class MultiIndexConformanceTest extends ConformanceCase {
  public MultiIndexConformanceTest() {
    super("auto,imi=4,min=1");
  }
}
