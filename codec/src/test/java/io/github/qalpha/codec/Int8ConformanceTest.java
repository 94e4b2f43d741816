package io.github.qalpha.codec;

/** Raw vectors of a byte a dimension, with codes in every segment. */
public class Int8ConformanceTest extends LossyConformanceCase {
  public Int8ConformanceTest() {
    super("auto,min=1,raw=int8");
  }

  @Override
  public void testIndexMultipleKnnVectorFields() throws Exception {
    upToRounding(super::testIndexMultipleKnnVectorFields);
  }

  @Override
  public void testMismatchedFields() throws Exception {
    upToRounding(super::testMismatchedFields);
  }
}
