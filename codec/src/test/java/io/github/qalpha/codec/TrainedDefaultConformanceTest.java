package io.github.qalpha.codec;

/** The format with codes in every segment. */
public class TrainedDefaultConformanceTest extends ConformanceCase {
  public TrainedDefaultConformanceTest() {
    super("auto,min=1");
  }
}
