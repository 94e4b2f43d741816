package io.github.qalpha.input;

import io.github.qalpha.input.source.Fault;
import java.io.IOException;
import java.nio.file.Path;

/** A fault in something the user asked us to read. The message is the whole diagnosis. */
public final class InvalidInputException extends IOException {
  private static final long serialVersionUID = 1;

  public InvalidInputException(Path file, String cause) {
    super(file + ": " + cause);
  }

  public InvalidInputException(Path file, Fault fault) {
    super(file + ": " + fault.getMessage(), fault.getCause());
  }
}
