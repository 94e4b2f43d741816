package io.github.qalpha.bench.ablation;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.calibration.GroundTruth;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.scan.CodeStore;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.search.CodeSearch;
import io.github.qalpha.core.search.Results;
import io.github.qalpha.core.search.SearchedSegment;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.util.VectorUtil;
import org.apache.lucene.util.hnsw.NeighborQueue;

/** A written segment, calibrated again and searched with other hand-set numbers. */
final class TunedSegment {
  private final Workload workload;
  private final StoredCodes codes;
  private final Tuning tuning;
  private final Calibration calibration;

  /** Means over a task's queries. */
  record Outcome(double recall, double reads, double shareScanned) {}

  /** The segment's ordinals are the workload's rows. */
  TunedSegment(Workload workload, StoredCodes codes, Tuning tuning) throws IOException {
    this.workload = workload;
    this.codes = codes;
    this.tuning = tuning;
    VectorSource vectors = VectorSource.of(workload.base());
    Centering centering = codes.model().space().centering();
    GroundTruth truth =
        new GroundTruth(vectors, ModelTrainer.heldOut(vectors.size()), centering, tuning);
    int[] slots = new int[vectors.size()];
    for (int first = 0; first < slots.length; first += vectors.batchSize()) {
      int[] rows =
          IntStream.range(first, Math.min(slots.length, first + vectors.batchSize())).toArray();
      truth.add(centering.apply(vectors.read(rows)), first, Workers.SERIAL);
      for (int row : rows) {
        slots[row] = codes.slot(row);
      }
    }
    Coding coding = codes.coding();
    this.calibration =
        new Calibrator(
                coding.index(),
                codes.store(),
                slot -> vectors.vector(codes.ordinal(slot)),
                truth.queries(row -> slots[row]),
                tuning,
                Workers.SERIAL)
            .calibrate(coding.calibration().longest(), SearchParameters.DEFAULT)
            .calibration();
  }

  Outcome run(Task task, double shareThatPasses) throws IOException {
    List<Hits> hits = new ArrayList<>();
    double bytes = 0;
    for (float[] query : task.queries()) {
      Search search = new Search(task, shareThatPasses, query);
      hits.add(search.run());
      bytes += search.bytesScanned;
    }
    Grade grade = Grade.of(hits, task.truth());
    return new Outcome(
        grade.recall(),
        grade.rawVectorsRead(),
        bytes / hits.size() / codes.coding().extent().codeBytes());
  }

  private final class Search implements Results, SlotFilter, SearchedSegment.Rescorer {
    private final Task task;
    private final double share;
    private final float[] query;
    private final NeighborQueue best;
    private long reads;
    private long bytesScanned;

    Search(Task task, double share, float[] query) {
      this.task = task;
      this.share = share;
      this.query = query;
      this.best = new NeighborQueue(task.k(), false);
    }

    Hits run() throws IOException {
      CodeStore stored = codes.store();
      CodeStore counted =
          (position, into, length) -> {
            bytesScanned += length;
            stored.read(position, into, length);
          };
      Coding coding = codes.coding();
      SearchedSegment segment =
          new SearchedSegment(
              coding.index(),
              calibration,
              coding.codingError(),
              counted,
              this,
              SearchParameters.DEFAULT,
              this);
      new CodeSearch(List.of(segment), model -> new CodedQuery(model, query), this, tuning).run();
      return new Hits(best.nodes(), reads);
    }

    @Override
    public int k() {
      return task.k();
    }

    @Override
    public double minCompetitive() {
      return best.size() < k() ? Double.NEGATIVE_INFINITY : best.topScore();
    }

    @Override
    public boolean accepts(int slot) {
      return task.filter().passes(codes.ordinal(slot));
    }

    @Override
    public double share() {
      return share;
    }

    @Override
    public double[] collect(CodedQuery coded, int[] slots) {
      double[] similarities = new double[slots.length];
      for (int i = 0; i < slots.length; i++) {
        int row = codes.ordinal(slots[i]);
        float[] vector = workload.base().get(row);
        // The sets that are not Euclidean have unit vectors.
        float similarity =
            workload.similarity() == Similarity.EUCLIDEAN
                ? -VectorUtil.squareDistance(query, vector) / 2
                : VectorUtil.dotProduct(query, vector);
        best.insertWithOverflow(row, similarity);
        similarities[i] = similarity;
      }
      reads += slots.length;
      return similarities;
    }
  }
}
