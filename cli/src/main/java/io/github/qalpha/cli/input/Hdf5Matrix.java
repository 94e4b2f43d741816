package io.github.qalpha.cli.input;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.TreeSet;
import org.apache.lucene.util.IOUtils;

/** One dataset of an HDF5 file in the layout of ann-benchmarks. */
final class Hdf5Matrix implements Matrix {
  static final String BASE = "train";
  static final String QUERIES = "test";
  private static final int MAX_BLOCK_VALUES = 1 << 21;

  private final Path path;
  private final HdfFile file;
  private final Dataset dataset;
  private final long rows;
  private final int dimensions;
  private final boolean hasQueries;
  private final Optional<String> distance;

  // jHDF reports a damaged file through runtime exceptions of any type, here and in read().
  static Hdf5Matrix open(Path path, String name) throws IOException {
    HdfFile file = null;
    try {
      file = new HdfFile(path);
      return new Hdf5Matrix(path, file, name);
    } catch (InvalidInputException e) {
      IOUtils.closeWhileHandlingException(file == null ? null : file::close);
      throw e;
    } catch (RuntimeException e) {
      IOUtils.closeWhileHandlingException(file == null ? null : file::close);
      throw new InvalidInputException(path, unreadable(e));
    }
  }

  private Hdf5Matrix(Path path, HdfFile file, String name) throws IOException {
    this.path = path;
    this.file = file;
    if (!(file.getChildren().get(name) instanceof Dataset found)) {
      throw new InvalidInputException(
          path,
          "there is no dataset '%s', only %s; ann-benchmarks files hold '%s' and '%s'"
              .formatted(name, new TreeSet<>(file.getChildren().keySet()), BASE, QUERIES));
    }
    dataset = found;
    long[] shape = dataset.getDimensionsAsLong();
    if (shape.length != 2
        || !(dataset.getDataType() instanceof FloatingPoint
            || dataset.getDataType() instanceof FixedPoint)) {
      throw new InvalidInputException(
          path,
          "dataset '%s' of shape %s is not a matrix of numbers; store one vector per row"
              .formatted(name, Arrays.toString(shape)));
    }
    Matrix.checkShape(path, dataset.isEmpty() ? 0 : shape[0], shape[1]);
    rows = shape[0];
    dimensions = (int) shape[1];
    checkStorage();
    hasQueries = file.getChildren().containsKey(QUERIES);
    distance =
        Optional.ofNullable(file.getAttribute("distance"))
            .map(Attribute::getData)
            .map(String::valueOf);
  }

  /** Missing chunks would read as rows of zeros, without end if the shape is absurd. */
  private void checkStorage() throws IOException {
    if (dataset instanceof ContiguousDataset contiguous) {
      long bytes = Files.size(path) - file.getUserBlockSize() - contiguous.getDataAddress();
      long storedRows = Math.max(0, bytes) / dimensions / dataset.getDataType().getSize();
      if (storedRows < rows) {
        throw Matrix.truncated(path, storedRows);
      }
    } else if (dataset instanceof ChunkedDataset chunked) {
      int chunkRows = chunked.getChunkDimensions()[0];
      if (!hasChunk(chunked, (rows - 1) / chunkRows * chunkRows)) {
        long row = 0;
        while (hasChunk(chunked, row)) {
          row += chunkRows;
        }
        throw new InvalidInputException(
            path, row, "the chunk that holds it is missing; copy or export the file again");
      }
    }
  }

  private boolean hasChunk(ChunkedDataset chunked, long firstRow) {
    int chunkColumns = chunked.getChunkDimensions()[1];
    int lastChunkColumn = (dimensions - 1) / chunkColumns * chunkColumns;
    try {
      chunked.getRawChunkBuffer(new int[] {Math.toIntExact(firstRow), lastChunkColumn});
      return true;
    } catch (HdfException | ArithmeticException e) {
      return false;
    }
  }

  boolean hasQueries() {
    return hasQueries;
  }

  /** The name that the file gives its metric. */
  Optional<String> distance() {
    return distance;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public int blockRows() {
    return dataset instanceof ChunkedDataset
        ? MAX_BLOCK_VALUES / dimensions
        : BinaryFile.BLOCK_BYTES / Float.BYTES / dimensions;
  }

  @Override
  public float[][] read(long firstRow, int count) throws IOException {
    try {
      Object[] slice =
          (Object[]) dataset.getData(new long[] {firstRow, 0}, new int[] {count, dimensions});
      return Arrays.stream(slice).map(this::toFloats).toArray(float[][]::new);
    } catch (RuntimeException e) {
      throw new InvalidInputException(
          path, "rows %s to %s: %s".formatted(firstRow, firstRow + count - 1, unreadable(e)));
    }
  }

  private float[] toFloats(Object row) {
    if (row instanceof float[] floats) {
      return floats;
    }
    float[] vector = new float[dimensions];
    for (int d = 0; d < dimensions; d++) {
      vector[d] = (float) Array.getDouble(row, d);
    }
    return vector;
  }

  private static String unreadable(RuntimeException e) {
    return "not readable as HDF5 (%s); copy or export the file again"
        .formatted(e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage());
  }

  @Override
  public void close() {
    file.close();
  }
}
