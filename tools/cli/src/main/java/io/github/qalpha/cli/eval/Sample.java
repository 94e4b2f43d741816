package io.github.qalpha.cli.eval;

import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.input.RowSample;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.input.VectorFile;
import io.github.qalpha.input.VectorStore;
import io.github.qalpha.output.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.util.IOConsumer;

/** A workload drawn from files. */
public record Sample(Workload workload, Closeable storage, boolean queriesHeldOut)
    implements Closeable {
  /** At most one row in this many is held out, so that a small file keeps most of its vectors. */
  private static final int ROWS_PER_HELD_OUT_QUERY = 10;

  /** How to draw a workload from files. The counts are upper limits. */
  public record Plan(Similarity similarity, int k, int vectors, int queries, long seed) {}

  /** Draws the vectors from one file and the queries from another. */
  public static Sample withQueries(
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
    return new Sample(new Workload(base, queries, plan.similarity()), base, false);
  }

  /** Draws both from one file, leaving the queries out of the index. */
  public static Sample holdingOut(VectorFile file, Plan plan, Progress progress)
      throws IOException {
    requireRows(file, plan.k() + 1L, plan);
    long spareRows = Math.min(file.rows() / ROWS_PER_HELD_OUT_QUERY, file.rows() - plan.k());
    int queryCount = Math.clamp(spareRows, 1, plan.queries());
    long rows = Math.min(file.rows(), (long) plan.vectors() + queryCount);
    RowSample heldOut = new RowSample(rows, queryCount, plan.seed());
    List<float[]> queries = new ArrayList<>();
    AtomicLong position = new AtomicLong();
    IOConsumer<IOConsumer<float[]>> others =
        store ->
            read(
                file,
                rows,
                plan,
                progress,
                vector -> {
                  boolean isQuery =
                      queries.size() < queryCount
                          && heldOut.row(queries.size()) == position.getAndIncrement();
                  IOConsumer<float[]> destination = isQuery ? queries::add : store;
                  destination.accept(vector);
                });
    VectorStore base = VectorStore.of(file.dimensions(), others);
    return new Sample(new Workload(base, queries, plan.similarity()), base, true);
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
        vector -> consumer.accept(normalize ? Similarity.toUnitLength(vector) : vector));
  }

  public Evaluation.Input describe(VectorFile file, boolean similarityGuessed, int segments) {
    int vectors = workload.base().size();
    int queries = workload.queries().size();
    return new Evaluation.Input(
        file.name(),
        file.rows(),
        file.dimensions(),
        workload.similarity(),
        vectors,
        vectors + (queriesHeldOut ? queries : 0) < file.rows(),
        queries,
        queriesHeldOut,
        similarityGuessed,
        segments);
  }

  @Override
  public void close() throws IOException {
    storage.close();
  }
}
