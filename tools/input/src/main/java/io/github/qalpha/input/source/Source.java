package io.github.qalpha.input.source;

import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;

/** The rows of one file or index. Their shape was checked on opening; their values were not. */
public interface Source extends Closeable {
  /** What a visitor returns when it wants no more rows. */
  long END = Long.MAX_VALUE;

  long rows();

  int dimensions();

  /**
   * Passes rows in order, each in an array of its own: {@code first}, each that the visitor asks
   * for, and any others that had to be read on the way.
   */
  void visit(long first, Visitor visitor) throws IOException;

  /** The name that the source gives its similarity. */
  default Optional<String> similarity() {
    return Optional.empty();
  }

  /** Whether the same file holds queries too. */
  default boolean hasQueries() {
    return false;
  }

  /** Most sources hold their file only during a visit, so that a folder may have thousands. */
  @Override
  default void close() throws IOException {}

  /** Receives rows. The source adds the row to any {@link Fault} that it throws. */
  interface Visitor {
    /** Returns the next row that it wants. */
    long accept(long row, float[] vector) throws IOException;
  }
}
