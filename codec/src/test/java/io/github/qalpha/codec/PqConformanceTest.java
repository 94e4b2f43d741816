package io.github.qalpha.codec;

/** The format as Qα-PQ with a weight for each atom. */
public class PqConformanceTest extends ConformanceCase {
  public PqConformanceTest() {
    super("pq,k=32,p=16,lists=3,min=1");
  }
}
