package io.github.qalpha.cli.input;

import io.github.qalpha.cli.console.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.apache.lucene.util.IOConsumer;

/** A file of vectors in any supported format, streamed a block at a time and checked by row. */
public final class VectorFile implements Closeable {
  /** Files with up to this many values are checked whole, even when only a sample is wanted. */
  private static final long CHECK_ALL_VALUES = 1 << 28;

  private static final int ROWS_TO_GUESS_FROM = 1000;

  private final Path path;
  private final Matrix matrix;

  private VectorFile(Path path, Matrix matrix) {
    this.path = path;
    this.matrix = matrix;
  }

  /** Opens the vectors to index. */
  public static VectorFile open(Path path) throws IOException {
    return new VectorFile(path, openMatrix(path, Hdf5Matrix.BASE));
  }

  /** Opens the vectors to search for, which HDF5 files keep apart. */
  public static VectorFile openQueries(Path path) throws IOException {
    return new VectorFile(path, openMatrix(path, Hdf5Matrix.QUERIES));
  }

  private static Matrix openMatrix(Path path, String hdf5Dataset) throws IOException {
    if (!Files.isRegularFile(path)) {
      throw new InvalidInputException(
          path, Files.exists(path) ? "not a regular file; name a file of vectors" : "no such file");
    }
    if (!Files.isReadable(path)) {
      throw new InvalidInputException(path, "no permission to read it");
    }
    if (Files.size(path) == 0) {
      throw new InvalidInputException(path, "the file is empty");
    }
    String name = path.toString().toLowerCase(Locale.ROOT);
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "fvecs" -> BinaryFile.open(path, file -> new VecsMatrix(file, ElementType.FLOAT32));
      case "bvecs" -> BinaryFile.open(path, file -> new VecsMatrix(file, ElementType.UINT8));
      case "npy" -> BinaryFile.open(path, NpyMatrix::new);
      case "hdf5", "h5" -> Hdf5Matrix.open(path, hdf5Dataset);
      default ->
          throw new InvalidInputException(
              path, "unknown format; the name must end in .fvecs, .bvecs, .npy, .hdf5 or .h5");
    };
  }

  public Path path() {
    return path;
  }

  public long rows() {
    return matrix.rows();
  }

  public int dimensions() {
    return matrix.dimensions();
  }

  /** Whether {@link #openQueries} finds other vectors in this same file. */
  public boolean hasQueries() {
    return matrix instanceof Hdf5Matrix hdf5 && hdf5.hasQueries();
  }

  /** The similarity that the file names; else cosine for unit vectors, else Euclidean. */
  public Similarity likelySimilarity() throws IOException {
    if (matrix instanceof Hdf5Matrix hdf5 && hdf5.distance().isPresent()) {
      String distance = hdf5.distance().get();
      return Similarity.named(distance)
          .orElseThrow(
              () ->
                  new InvalidInputException(
                      path,
                      "its distance '" + distance + "' is not supported; choose a --similarity"));
    }
    long rows = Math.min(rows(), ROWS_TO_GUESS_FROM);
    for (long first = 0; first < rows; first += matrix.blockRows()) {
      float[][] block = matrix.read(first, (int) Math.min(matrix.blockRows(), rows - first));
      if (!Arrays.stream(block).allMatch(Similarity::hasUnitLength)) {
        return Similarity.EUCLIDEAN;
      }
    }
    return Similarity.COSINE;
  }

  /** Passes the sampled rows to the consumer in order, each in an array of its own. */
  public void read(
      RowSample sample, Similarity similarity, Progress progress, IOConsumer<float[]> consumer)
      throws IOException {
    boolean checkAll = rows() <= CHECK_ALL_VALUES / dimensions();
    try (Progress.Step step = progress.start("Reading " + path.getFileName(), sample.size())) {
      int next = 0;
      long first = checkAll ? 0 : sample.row(0);
      while (first < rows()) {
        long end = Math.min(rows(), first + matrix.blockRows());
        float[][] block = readChecked(first, end, similarity);
        for (; next < sample.size() && sample.row(next) < end; next++) {
          consumer.accept(block[(int) (sample.row(next) - first)]);
          step.advance();
        }
        if (checkAll) {
          first = end;
        } else {
          first = next < sample.size() ? sample.row(next) : rows();
        }
      }
    }
  }

  private float[][] readChecked(long first, long end, Similarity similarity) throws IOException {
    float[][] block = matrix.read(first, (int) (end - first));
    for (int i = 0; i < block.length; i++) {
      Optional<String> objection = similarity.objection(block[i]);
      if (objection.isPresent()) {
        throw new InvalidInputException(path, first + i, objection.get());
      }
    }
    return block;
  }

  @Override
  public void close() throws IOException {
    matrix.close();
  }
}
