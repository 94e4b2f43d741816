package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.input.InvalidInputException;
import io.github.qalpha.cli.input.RowSample;
import io.github.qalpha.cli.input.Similarity;
import io.github.qalpha.cli.input.VectorFile;
import io.github.qalpha.cli.input.VectorStore;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.VectorUtil;

/** Vectors to index, queries that are not among them, and the right answers. */
public final class Workload implements Closeable {
  /** At most one row in this many is held out, so that a small file keeps most of its vectors. */
  private static final int ROWS_PER_HELD_OUT_QUERY = 10;

  private final List<float[]> base;
  private final Closeable storage;
  private final List<float[]> queries;
  private final boolean queriesHeldOut;
  private final Similarity similarity;
  private final int k;
  private final ExactNeighbours truth;

  /** How to draw a workload from files. The counts are upper limits. */
  public record Plan(Similarity similarity, int k, int vectors, int queries, long seed) {}

  private Workload(
      List<float[]> base,
      Closeable storage,
      List<float[]> queries,
      boolean queriesHeldOut,
      Plan plan,
      Progress progress) {
    this.base = base;
    this.storage = storage;
    this.queries = List.copyOf(queries);
    this.queriesHeldOut = queriesHeldOut;
    similarity = plan.similarity();
    k = plan.k();
    truth = new ExactNeighbours(base, queries, similarity == Similarity.EUCLIDEAN, k, progress);
  }

  /** Takes unit vectors that are already in memory. */
  public static Workload ofUnitVectors(
      List<float[]> vectors, List<float[]> queries, int k, Progress progress) {
    Plan all = new Plan(Similarity.DOT_PRODUCT, k, vectors.size(), queries.size(), 0);
    return new Workload(vectors, () -> {}, queries, true, all, progress);
  }

  /** Draws the vectors from one file and the queries from another. */
  public static Workload withQueries(
      VectorFile file, VectorFile queryFile, Plan plan, Progress progress) throws IOException {
    if (queryFile.dimensions() != file.dimensions()) {
      throw new InvalidInputException(
          queryFile.path(),
          "the queries have %s dimensions, but the vectors in %s have %s"
              .formatted(queryFile.dimensions(), file.path(), file.dimensions()));
    }
    requireRows(file, plan.k(), plan);
    List<float[]> queries = new ArrayList<>();
    read(queryFile, plan.queries(), plan, progress, queries::add);
    VectorStore base =
        VectorStore.of(
            file.dimensions(), store -> read(file, plan.vectors(), plan, progress, store));
    return new Workload(base, base, queries, false, plan, progress);
  }

  /** Draws both from one file, leaving the queries out of the index. */
  public static Workload holdingOut(VectorFile file, Plan plan, Progress progress)
      throws IOException {
    requireRows(file, plan.k() + 1L, plan);
    long spareRows = Math.min(file.rows() / ROWS_PER_HELD_OUT_QUERY, file.rows() - plan.k());
    int queryCount = Math.clamp(spareRows, 1, plan.queries());
    long rows = Math.min(file.rows(), (long) plan.vectors() + queryCount);
    HoldOut holdOut = new HoldOut(new RowSample(rows, queryCount, plan.seed()));
    VectorStore base =
        VectorStore.of(
            file.dimensions(),
            store -> read(file, rows, plan, progress, vector -> holdOut.route(vector, store)));
    return new Workload(base, base, holdOut.queries, true, plan, progress);
  }

  private static void requireRows(VectorFile file, long needed, Plan plan) throws IOException {
    if (file.rows() < needed) {
      throw new InvalidInputException(
          file.path(),
          "finding %s neighbours takes at least %s rows, and it has %s; lower -k or add vectors"
              .formatted(plan.k(), needed, file.rows()));
    }
  }

  private static void read(
      VectorFile file, long rows, Plan plan, Progress progress, IOConsumer<float[]> consumer)
      throws IOException {
    boolean normalize = plan.similarity() == Similarity.COSINE;
    file.read(
        RowSample.upTo(rows, file.rows(), plan.seed()),
        plan.similarity(),
        progress,
        vector -> consumer.accept(normalize ? VectorUtil.l2normalize(vector) : vector));
  }

  public List<float[]> base() {
    return base;
  }

  public List<float[]> queries() {
    return queries;
  }

  boolean queriesHeldOut() {
    return queriesHeldOut;
  }

  Similarity similarity() {
    return similarity;
  }

  /** Cosine runs as the dot product of unit vectors, as in Elasticsearch; HNSW is faster so. */
  VectorSimilarityFunction indexedSimilarity() {
    return similarity == Similarity.COSINE
        ? VectorSimilarityFunction.DOT_PRODUCT
        : similarity.function();
  }

  int k() {
    return k;
  }

  /** The share of true neighbours found, given the ids returned for each query. */
  public double recall(List<int[]> hits) {
    return truth.recall(hits);
  }

  @Override
  public void close() throws IOException {
    storage.close();
  }

  private static final class HoldOut {
    final List<float[]> queries = new ArrayList<>();
    private final RowSample positions;
    private long position;

    HoldOut(RowSample positions) {
      this.positions = positions;
    }

    void route(float[] vector, IOConsumer<float[]> base) throws IOException {
      if (queries.size() < positions.size() && positions.row(queries.size()) == position) {
        queries.add(vector);
      } else {
        base.accept(vector);
      }
      position++;
    }
  }
}
