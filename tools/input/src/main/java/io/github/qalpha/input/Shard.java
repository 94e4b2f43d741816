package io.github.qalpha.input;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * One file or index, with its rows counted. It is open only during a pass, so that a folder may
 * have thousands.
 */
final class Shard {
  final Path path;
  long rows;
  long leftOut;
  int dimensions;
  final Optional<String> similarity;
  final boolean hasQueries;
  private final Format format;
  private final Rows.Opener opener;

  Shard(Path path, Selection selection) throws IOException {
    this.path = path;
    format = Format.of(path, selection);
    opener = explaining(() -> format.opener(path, selection), null);
    try (Pass pass = new Pass()) {
      for (; pass.next(); rows++) {
        dimensions = rows == 0 ? pass.vector().length : dimensions;
      }
      leftOut = pass.skipped;
      similarity = explaining(pass.records::similarity, null);
      hasQueries = pass.records.hasQueries();
    }
  }

  /** Libraries report damage by any exception. All leave here with the file's name and the row. */
  private <T> T explaining(IOSupplier<T> step, @Nullable Pass pass) throws InvalidInputException {
    try {
      return step.get();
    } catch (IOException | RuntimeException e) {
      Fault fault = Fault.unreadable(format.noun, e);
      throw pass == null ? new InvalidInputException(path, fault) : pass.at(fault);
    }
  }

  /** Steps through the rows that have a vector, and checks that they are alike. */
  final class Pass implements Closeable {
    private final Resources resources = new Resources();
    private final Rows records;
    private long row = -1;
    private long skipped;

    Pass() throws IOException {
      try {
        records = explaining(() -> opener.open(resources), null);
      } catch (IOException e) {
        IOUtils.closeWhileHandlingException(resources);
        throw e;
      }
    }

    boolean next() throws InvalidInputException {
      row++;
      return explaining(this::findVector, this);
    }

    private boolean findVector() throws IOException {
      for (; records.next(); skipped++) {
        if (records.hasVector()) {
          return true;
        }
      }
      if (row < rows) {
        throw new Fault(
            "it changed while it was being read; read a copy, or wait until it is complete");
      }
      return false;
    }

    float[] vector() throws InvalidInputException {
      float[] vector = explaining(records::vector, this);
      if (vector.length > Limits.DIMENSIONS) {
        throw at(Limits.tooManyValues());
      }
      if (dimensions != 0 && vector.length != dimensions) {
        throw at(
            Fault.of(
                "it has %d values, but the rows before it have %d; all rows need the same",
                vector.length, dimensions));
      }
      return vector;
    }

    /** The vector, if it can be indexed under a similarity. */
    float[] vector(Similarity similarity) throws InvalidInputException {
      float[] vector = vector();
      Optional<String> objection = similarity.objection(vector);
      if (objection.isPresent()) {
        throw at(new Fault(objection.get()));
      }
      return vector;
    }

    private InvalidInputException at(Fault fault) {
      return new InvalidInputException(path, fault.at(row, records.line()));
    }

    @Override
    public void close() throws IOException {
      resources.close();
    }
  }
}
