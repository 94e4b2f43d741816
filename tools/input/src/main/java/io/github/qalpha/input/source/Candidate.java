package io.github.qalpha.input.source;

/**
 * A column, array or field that might hold the vectors.
 *
 * @param shape such as "384 dimensions", for the user who has to choose
 * @param fits false if it holds numbers but hardly vectors, like lists of varying length
 */
public record Candidate<T>(String name, String shape, boolean fits, T value) {
  public static <T> Candidate<T> ofDimensions(String name, long dimensions, T value) {
    return new Candidate<>(name, dimensions + " dimensions", dimensions > 1, value);
  }

  public static <T> Candidate<T> ofMatrix(String name, long rows, long dimensions, T value) {
    return new Candidate<>(name, rows + " x " + dimensions, dimensions > 1, value);
  }

  /** This candidate, which fits only if the condition holds too. */
  public Candidate<T> fitting(boolean condition) {
    return new Candidate<>(name, shape, fits && condition, value);
  }
}
