package io.github.qalpha.codec;

/** The format as Qα-RVQ. */
public class RvqConformanceTest extends ConformanceCase {
  public RvqConformanceTest() {
    super("rvq,m=3,k=16,p=8,lists=2,min=1");
  }
}
