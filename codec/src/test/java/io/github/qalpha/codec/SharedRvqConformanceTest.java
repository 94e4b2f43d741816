package io.github.qalpha.codec;

/** The format as plain {@code rvq}: 4-bit layers under one weight. */
public class SharedRvqConformanceTest extends ConformanceCase {
  public SharedRvqConformanceTest() {
    super("rvq,weights=shared,bytes=4,min=1");
  }
}
