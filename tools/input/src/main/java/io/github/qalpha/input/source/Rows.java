package io.github.qalpha.input.source;

import java.io.IOException;
import java.util.Optional;

/** One pass over the records of a file or an index. */
public interface Rows {
  /** Moves to the next record, if there is one. */
  boolean next() throws IOException;

  /** The record's vector, in an array of its own. Called at most once for a record. */
  float[] vector() throws IOException;

  /** False for a null, an empty cell or a failed request. */
  default boolean hasVector() throws IOException {
    return true;
  }

  /** The record's line, from 1; 0 in a binary format. */
  default long line() {
    return 0;
  }

  /** The name that the file gives its similarity. */
  default Optional<String> similarity() {
    return Optional.empty();
  }

  /** Whether the same file holds queries too. */
  default boolean hasQueries() {
    return false;
  }

  /** Starts a pass. */
  interface Opener {
    Rows open(Resources resources) throws IOException;
  }
}
