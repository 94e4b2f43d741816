package io.github.qalpha.cli.input;

import java.io.IOException;
import java.nio.file.Path;

/** A fault in something the user asked us to read. The message is the whole diagnosis. */
public final class InvalidInputException extends IOException {
  private static final long serialVersionUID = 1;

  public InvalidInputException(Path file, String cause) {
    super(file + ": " + cause);
  }

  InvalidInputException(Path file, long row, String cause) {
    this(file, "row " + row + ": " + cause);
  }
}
