package io.github.qalpha.harness;

/** How an index is cut into segments: into so many equal ones, or with 0 as Lucene leaves it. */
public record Layout(int segments) {
  /** What flushes of 64 MB and Lucene's default merges leave. */
  public static final Layout DEFAULT = new Layout(0);
}
