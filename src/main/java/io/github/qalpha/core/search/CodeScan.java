package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.partition.Partition.Probe;
import io.github.qalpha.core.quantizer.Dictionary;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.function.BooleanSupplier;

/** One query's scan: ranks the lists, scores the codes of the best, and shortlists their slots. */
public final class CodeScan {
  /** Records copied to the heap at a time: enough to stream, and few enough to stay in cache. */
  private static final int CHUNK = 2 * Kernels.BLOCK;

  /**
   * A byte table's error grows with the query's distance from the data's center. Beyond this
   * multiple of its squared distance from the nearest centroid, that error would drown the codes.
   */
  private static final int MAX_TABLE_DISTANCE = 36;

  private static final int MAX_REMOTENESS = 8;

  private final CodeIndex index;
  private final Model model;
  private final RecordStore store;
  private final float[] centered;
  private final float[] rotated;
  private final float squaredNorm;
  private final int recordBytes;
  private final byte[] buffer;
  private boolean exhausted;
  private double crowding = 1;

  public CodeScan(CodeIndex index, RecordStore store, float[] query) {
    this.index = index;
    this.model = index.model();
    this.store = store;
    this.centered = model.space().centering().query(query);
    this.rotated = model.space().rotation().apply(centered);
    this.squaredNorm = Kernels.BEST.dot(rotated, 0, rotated, 0, rotated.length);
    this.recordBytes = model.recordFormat().bytes();
    this.buffer = new byte[CHUNK * recordBytes + Kernels.SLACK];
  }

  /** The lists in the order that a scan visits them. */
  public Probe probe() {
    return model.space().partition().probe(rotated, model.space().metric() != Metric.INNER_PRODUCT);
  }

  /**
   * From 1 to {@link #MAX_REMOTENESS}: the cube of a list's squared distance over the nearest
   * list's. A query that lies clearly nearest to a few lists stops sooner than one that is far from
   * all.
   */
  double remoteness(float bestScore, float listScore) {
    if (model.space().metric() == Metric.INNER_PRODUCT) {
      return 1;
    }
    double ratio = (squaredNorm - 2.0 * listScore) / Math.max(1e-20, squaredNorm - 2.0 * bestScore);
    return Math.clamp(ratio * ratio * ratio, 1, MAX_REMOTENESS);
  }

  /** A reach that visits so many records, however remote they are. */
  static int reachOfAll(int records) {
    return (int) Math.min(Integer.MAX_VALUE, (long) records * MAX_REMOTENESS);
  }

  /** Whether the last run visited every list. */
  public boolean exhausted() {
    return exhausted;
  }

  /** How many times more of the nearest records the last run's filter hid than chance would. */
  public double crowding() {
    return crowding;
  }

  /** The slots that codes cannot rank for this query, so that they need exact scores. */
  public int[] giants() {
    return Giants.matter(model.space().metric(), centered) ? index.giants() : new int[0];
  }

  /** Scans as far as {@code effort} asks, and on until it has found {@code effort.k()} slots. */
  public Shortlist run(Effort effort, int capacity, SlotFilter filter, BooleanSupplier cancelled)
      throws IOException {
    Candidates sink = new Candidates(capacity, filter);
    Progress progress = new Progress(effort, filter, sink);
    Probe probe = probe();
    int list = probe.next();
    float bestScore = probe.score();
    BlockScorer scorer = scorer(effort, bestScore);
    Cells cells = index.cells();
    float[] queryDots = cells.perList() > effort.prune() ? firstAtomDots(rotated) : new float[0];
    for (; list >= 0 && progress.records() < cells.records(); list = probe.next()) {
      int size = cells.listSize(list);
      if (size > 0) {
        if (progress.enough(remoteness(bestScore, probe.score())) || cancelled.getAsBoolean()) {
          break;
        }
        scorer.enter(list, probe.score());
        scanList(list, effort.prune(), queryDots, scorer, sink);
        progress.visited(cells.starts()[list * cells.perList()], size);
      }
    }
    exhausted = list < 0 || progress.records() >= cells.records();
    crowding = progress.crowding();
    return sink.shortlist();
  }

  private BlockScorer scorer(Effort effort, float bestListScore) {
    boolean nearCenter =
        model.space().metric() == Metric.INNER_PRODUCT
            || squaredNorm <= (squaredNorm - 2 * bestListScore) * MAX_TABLE_DISTANCE;
    return BlockScorer.choose(
        index, centered, rotated, effort.layersOf(model.quantizer()), nearCenter);
  }

  private void scanList(int list, int prune, float[] queryDots, BlockScorer scorer, Candidates sink)
      throws IOException {
    int perList = index.cells().perList();
    if (prune >= perList) {
      for (int cell = list * perList; cell < (list + 1) * perList; cell++) {
        scanCell(cell, scorer, sink);
      }
      return;
    }
    Descending atoms = new Descending(correlations(list, queryDots), perList);
    for (int taken = 0; taken < prune; taken++) {
      scanCell(list * perList + atoms.next(), scorer, sink);
    }
  }

  /** The paper's pruning: how well each first atom agrees with the query's residual. */
  private float[] correlations(int list, float[] queryDots) {
    float[] correlations = queryDots.clone();
    if (model.space().metric() != Metric.INNER_PRODUCT) {
      float[] centroid = new float[rotated.length];
      model.space().partition().addCentroid(list, 1, centroid, 0);
      Kernels.BEST.addScaled(-1, firstAtomDots(centroid), 0, correlations, 0, correlations.length);
    }
    Dictionary first = model.quantizer().dictionary(0);
    for (int atom = 0; atom < model.quantizer().k(); atom++) {
      correlations[atom] /= (float) Math.sqrt(first.squaredNorm(atom) + 1e-20f);
    }
    return correlations;
  }

  private float[] firstAtomDots(float[] vector) {
    Dictionary first = model.quantizer().dictionary(0);
    float[] dots = new float[first.stride()];
    first.dots(new Matrix(1, vector.length, vector), dots, 0);
    return dots;
  }

  private void scanCell(int cell, BlockScorer scorer, Candidates sink) throws IOException {
    int end = index.cells().starts()[cell + 1];
    for (int chunk = index.cells().starts()[cell]; chunk < end; chunk += CHUNK) {
      int count = Math.min(CHUNK, end - chunk);
      store.read((long) chunk * recordBytes, buffer, count * recordBytes);
      for (int first = 0; first < count; first += Kernels.BLOCK) {
        sink.enterBlock(chunk + first);
        scorer.score(buffer, first * recordBytes, Math.min(Kernels.BLOCK, count - first), sink);
      }
    }
  }
}
