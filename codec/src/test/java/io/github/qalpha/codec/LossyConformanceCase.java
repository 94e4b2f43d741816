package io.github.qalpha.codec;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lucene's tests on narrow raw vectors. Those that expect the very floats that went in run until
 * they meet a rounded one, and then count as skipped; {@link NarrowRawTest} covers their ground.
 */
public abstract class LossyConformanceCase extends ConformanceCase {
  private static final String FLOAT = "<(-?\\d+\\.[-\\dE]+)>";
  private static final Pattern COMPARISON =
      Pattern.compile("expected:" + FLOAT + " but was:" + FLOAT);

  LossyConformanceCase(String options) {
    super(options);
  }

  /** Any failure but a difference as small as rounding makes is still a failure. */
  static void upToRounding(ThrowingRunnable test) {
    try {
      test.run();
    } catch (Throwable failure) {
      Matcher floats = COMPARISON.matcher(String.valueOf(failure.getMessage()));
      if (!floats.find()) {
        throw new AssertionError(failure);
      }
      double expected = Double.parseDouble(floats.group(1));
      assertEquals(
          expected, Double.parseDouble(floats.group(2)), 0.02 * Math.max(1, Math.abs(expected)));
      assumeTrue("does not apply to a lossy format: " + floats.group(), false);
    }
  }

  @Override
  public void testRandom() throws Exception {
    upToRounding(super::testRandom);
  }

  @Override
  public void testRandomWithUpdatesAndGraph() throws Exception {
    upToRounding(super::testRandomWithUpdatesAndGraph);
  }

  @Override
  public void testSparseVectors() throws Exception {
    upToRounding(super::testSparseVectors);
  }

  @Override
  public void testVectorValuesReportCorrectDocs() throws Exception {
    upToRounding(super::testVectorValuesReportCorrectDocs);
  }
}
