package io.github.qalpha.bench.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;

/**
 * Vectors to index, queries, and each query's exact Euclidean neighbours, nearest first.
 *
 * @param learn vectors to train on, or none if the set has no file for that
 */
public record DataSet(
    String name,
    List<float[]> base,
    List<float[]> learn,
    List<float[]> queries,
    List<int[]> truth) {

  /** Reads a TEXMEX folder, keeping the first {@code maxVectors} and {@code maxQueries}. */
  public static DataSet read(Path folder, int maxVectors, int maxQueries) throws IOException {
    String name = folder.toAbsolutePath().normalize().getFileName().toString();
    List<float[]> base = new VectorFile(required(folder, "base"));
    List<float[]> queries =
        new VectorFile(required(folder, "query")).stream().limit(maxQueries).toList();
    Optional<Path> learnFile = find(folder, "learn");
    List<float[]> learn = learnFile.isPresent() ? new VectorFile(learnFile.get()) : List.of();
    Optional<Path> truthFile = find(folder, "truth");
    if (maxVectors < base.size()) {
      return of(name + "-" + maxVectors, base.subList(0, maxVectors), learn, queries);
    } else if (truthFile.isEmpty()) {
      return of(name, base, learn, queries);
    }
    VectorFile neighbours = new VectorFile(truthFile.get());
    List<int[]> truth = new ArrayList<>();
    for (int q = 0; q < queries.size(); q++) {
      truth.add(neighbours.ints(q));
    }
    return new DataSet(name, base, learn, queries, truth);
  }

  /** A set whose neighbours are found by brute force. */
  public static DataSet of(
      String name, List<float[]> base, List<float[]> learn, List<float[]> queries) {
    return new DataSet(
        name, base, learn, queries, BruteForce.nearest(base, queries, 10, i -> true));
  }

  private static Path required(Path folder, String part) throws IOException {
    return find(folder, part)
        .orElseThrow(() -> new IOException(folder + " needs a file named *" + part + ".fvecs"));
  }

  private static Optional<Path> find(Path folder, String part) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches(".*" + part + "\\.[fbi]vecs"))
          .findFirst();
    }
  }

  /** The first vectors, without neighbours: for building only. */
  public DataSet firstUnjudged(int vectors) {
    return new DataSet(
        name, base.subList(0, Math.min(vectors, base.size())), learn, queries, List.of());
  }

  public int dimensions() {
    return queries.get(0).length;
  }

  /** Dot product for unit vectors, where it ranks as Euclidean distance does. */
  public VectorSimilarityFunction similarity() {
    return queries.stream().allMatch(VectorUtil::isUnitVector)
        ? VectorSimilarityFunction.DOT_PRODUCT
        : VectorSimilarityFunction.EUCLIDEAN;
  }
}
