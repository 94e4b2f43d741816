package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import java.io.IOException;
import java.util.Optional;
import org.apache.lucene.util.IOSupplier;

/** Visits a matrix a block at a time, and skips the blocks that are not wanted. */
record MatrixSource(
    IOSupplier<Matrix> opener,
    long rows,
    int dimensions,
    Optional<String> similarity,
    boolean hasQueries)
    implements Source {

  static MatrixSource of(IOSupplier<Matrix> opener) throws IOException {
    try (Matrix matrix = opener.get()) {
      return new MatrixSource(opener, matrix.rows(), matrix.dimensions(), Optional.empty(), false);
    }
  }

  @Override
  public void visit(long first, Visitor visitor) throws IOException {
    try (Matrix matrix = opener.get()) {
      if (matrix.rows() < rows || matrix.dimensions() != dimensions) {
        throw new Fault("the file changed while it was being read; wait until it is complete");
      }
      for (long wanted = first; wanted < rows; ) {
        long row = wanted;
        for (float[] vector : matrix.read(row, (int) Math.min(matrix.blockRows(), rows - row))) {
          try {
            wanted = visitor.accept(row, vector);
          } catch (Fault fault) {
            throw fault.at(row);
          }
          if (wanted == END) {
            return;
          }
          row++;
        }
      }
    }
  }
}
