package io.github.qalpha.cli.input;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The rows of one file format, whose structure was checked on opening and whose values were not.
 */
interface Matrix extends Closeable {
  int MAX_DIMENSIONS = 4096;

  long rows();

  int dimensions();

  /** How many adjacent rows cost little more to read than one. */
  int blockRows();

  float[][] read(long firstRow, int count) throws IOException;

  /** Rejects a header before anything is allocated on its word. */
  static void checkShape(Path file, long rows, long dimensions) throws InvalidInputException {
    if (rows < 1) {
      throw new InvalidInputException(file, "it holds no vectors");
    }
    if (dimensions < 1 || dimensions > MAX_DIMENSIONS) {
      throw new InvalidInputException(
          file,
          0,
          "the header declares %s dimensions, and 1 to %s are supported; check the format, and that each row is one vector"
              .formatted(dimensions, MAX_DIMENSIONS));
    }
  }

  static InvalidInputException truncated(Path file, long row) {
    return new InvalidInputException(
        file, row, "the file ends before this row does; copy or export it again");
  }
}
