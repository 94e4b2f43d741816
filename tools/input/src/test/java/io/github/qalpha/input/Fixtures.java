package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The files that NumPy, pandas, Polars, Arrow and h5py wrote, and ways to read a file to the end.
 */
final class Fixtures {
  static final Path FOLDER = Path.of("src/test/resources/fixtures");

  private Fixtures() {}

  static List<float[]> readAll(Path path) throws IOException {
    return read(path, Integer.MAX_VALUE, Similarity.EUCLIDEAN);
  }

  static List<float[]> readAll(Selection selection, Path... paths) throws IOException {
    List<float[]> vectors = new ArrayList<>();
    VectorFile file = VectorFile.open(List.of(paths), selection, Progress.SILENT);
    RowSample all = RowSample.upTo(file.rows(), file.rows(), 0);
    file.read(all, Similarity.EUCLIDEAN, Progress.SILENT, vectors::add);
    return vectors;
  }

  static Selection selection(String column, String field, int dimensions) {
    return Selection.of(column, field, dimensions, null, null, UTF_8);
  }

  static Selection format(String extension) {
    return Selection.of(null, null, 0, extension, null, UTF_8);
  }

  static Selection column(String name) {
    return selection(name, null, 0);
  }

  static void assertRefused(Path file, Selection selection, String cause) {
    assertThatThrownBy(() -> readAll(selection, file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(file + ": " + cause);
  }

  static void assertRefused(Path file, String cause) {
    assertRefused(file, Selection.NONE, cause);
  }

  static List<float[]> read(Path path, int sample, Similarity similarity) throws IOException {
    List<float[]> vectors = new ArrayList<>();
    VectorFile file = VectorFile.open(path);
    file.read(RowSample.upTo(sample, file.rows(), 0), similarity, Progress.SILENT, vectors::add);
    return vectors;
  }
}
