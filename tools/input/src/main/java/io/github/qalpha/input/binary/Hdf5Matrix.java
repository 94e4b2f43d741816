package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.lucene.util.IOUtils;

/** One two-dimensional dataset of an HDF5 file. jHDF reports damage by any runtime exception. */
final class Hdf5Matrix implements Matrix {
  private static final int MAX_BLOCK_VALUES = 1 << 21;

  private final HdfFile file;
  private final Dataset dataset;
  private final long rows;
  private final int dimensions;

  static Hdf5Matrix open(Path path, String dataset) throws IOException {
    HdfFile file = null;
    try {
      file = new HdfFile(path);
      return new Hdf5Matrix(file, dataset);
    } catch (IOException e) {
      IOUtils.closeWhileHandlingException(file == null ? null : file::close);
      throw e;
    } catch (RuntimeException e) {
      IOUtils.closeWhileHandlingException(file == null ? null : file::close);
      throw Fault.unreadable("HDF5", e);
    }
  }

  private Hdf5Matrix(HdfFile file, String name) throws IOException {
    this.file = file;
    dataset = file.getDatasetByPath(name);
    long[] shape = dataset.getDimensionsAsLong();
    Limits.checkShape(dataset.isEmpty() ? 0 : shape[0], shape[1]);
    rows = shape[0];
    dimensions = (int) shape[1];
    checkStorage();
  }

  /** Missing chunks would read as rows of zeros, without end if the shape is absurd. */
  private void checkStorage() throws IOException {
    if (dataset instanceof ContiguousDataset contiguous) {
      long bytes =
          Files.size(file.getFileAsPath()) - file.getUserBlockSize() - contiguous.getDataAddress();
      long storedRows = Math.max(0, bytes) / dimensions / dataset.getDataType().getSize();
      if (storedRows < rows) {
        throw Fault.truncated().at(storedRows);
      }
    } else if (dataset instanceof ChunkedDataset chunked) {
      int chunkRows = chunked.getChunkDimensions()[0];
      if (!hasChunk(chunked, (rows - 1) / chunkRows * chunkRows)) {
        long row = 0;
        while (hasChunk(chunked, row)) {
          row += chunkRows;
        }
        throw new Fault("the chunk that holds it is missing; copy or export the file again")
            .at(row);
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
      throw Fault.of(
          "rows %d to %d: %s",
          firstRow, firstRow + count - 1, Fault.unreadable("HDF5", e).getMessage());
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

  @Override
  public void close() {
    file.close();
  }
}
