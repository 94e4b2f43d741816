package io.github.qalpha.harness;

/** How an index is cut into segments: into so many equal ones, or with 0 as Lucene leaves it. */
public record Layout(int segments) {
  /** What Lucene's default flushes and merges leave. */
  public static final Layout DEFAULT = new Layout(0);

  /** Reads {@code default} or a number of segments. */
  public static Layout parse(String text) {
    if (text.equals("default")) {
      return DEFAULT;
    }
    if (!text.matches("[1-9][0-9]{0,3}")) {
      throw new IllegalArgumentException(
          "'" + text + "' is neither 'default' nor a number of segments from 1 to 9999");
    }
    return new Layout(Integer.parseInt(text));
  }

  @Override
  public String toString() {
    return segments == 0 ? "default" : Integer.toString(segments);
  }
}
