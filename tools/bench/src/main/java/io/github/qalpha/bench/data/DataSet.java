package io.github.qalpha.bench.data;

import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.RowSample;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.input.VectorStore;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.lucene.util.VectorUtil;

/**
 * A named workload. Its vectors are in temporary files, which go when the JVM ends.
 *
 * @param learn vectors to train on, or none if the set has no file for that
 */
public record DataSet(String name, Workload workload, List<float[]> learn) {
  public static final int USUAL_QUERIES = 1000;

  /**
   * Reads a folder of files named {@code *base.*}, {@code *query.*} and perhaps {@code *learn.*},
   * keeping the first {@code maxVectors} and {@code maxQueries}.
   */
  public static DataSet read(Path folder, int maxVectors, int maxQueries) throws IOException {
    String name = folder.toAbsolutePath().normalize().getFileName().toString();
    Path base = required(folder, "base");
    List<float[]> queries = List.copyOf(firstRows(required(folder, "query"), maxQueries));
    Optional<Path> learn = find(folder, "learn");
    // For unit vectors, the dot product ranks as Euclidean distance does.
    Similarity similarity =
        queries.stream().allMatch(VectorUtil::isUnitVector)
            ? Similarity.DOT_PRODUCT
            : Similarity.EUCLIDEAN;
    List<float[]> vectors = firstRows(base, maxVectors);
    return new DataSet(
        vectors.size() == maxVectors ? name + "-" + maxVectors : name,
        new Workload(vectors, queries, similarity),
        learn.isPresent() ? firstRows(learn.get(), Integer.MAX_VALUE) : List.of());
  }

  private static List<float[]> firstRows(Path path, int most) throws IOException {
    VectorFile file = VectorFile.open(path);
    int rows = (int) Math.min(most, file.rows());
    RowSample first = new RowSample(rows, rows, 0);
    return VectorStore.of(
        file.dimensions(), store -> file.read(first, Similarity.EUCLIDEAN, Progress.SILENT, store));
  }

  private static Path required(Path folder, String part) throws IOException {
    return find(folder, part)
        .orElseThrow(() -> new IOException(folder + " needs a file named *" + part + ".fvecs"));
  }

  private static Optional<Path> find(Path folder, String part) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches(".*" + part + "\\.\\w+"))
          .sorted()
          .findFirst();
    }
  }

  public List<float[]> base() {
    return workload.base();
  }

  public List<float[]> queries() {
    return workload.queries();
  }
}
