package io.github.qalpha.cli.input;

import io.github.qalpha.cli.console.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The files that NumPy and h5py wrote, and ways to read a file to the end. */
final class Fixtures {
  static final Path FOLDER = Path.of("src/test/resources/fixtures");

  private Fixtures() {}

  static List<float[]> readAll(Path path) throws IOException {
    return read(path, Integer.MAX_VALUE, Similarity.EUCLIDEAN);
  }

  static List<float[]> read(Path path, int sample, Similarity similarity) throws IOException {
    List<float[]> vectors = new ArrayList<>();
    try (VectorFile file = VectorFile.open(path)) {
      file.read(RowSample.upTo(sample, file.rows(), 0), similarity, Progress.SILENT, vectors::add);
    }
    return vectors;
  }
}
