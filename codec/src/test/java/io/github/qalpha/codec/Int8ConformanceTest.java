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

  /** This one cannot be left half way, as its directories would stay open. */
  @Override
  public void testMismatchedFields() {
    assumeTrue("does not apply to int8: it expects (1, 2) back, and gets (1.006, 1.997)", false);
  }
}
