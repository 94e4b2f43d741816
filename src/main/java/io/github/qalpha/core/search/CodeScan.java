package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.NormStorage;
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
  private static final int MAX_TABLE_REACH = 36;

  private final CodeIndex index;
  private final Model model;
  private final RecordStore store;
  private final float[] centered;
  private final float[] rotated;
  private final int recordBytes;
  private final byte[] buffer;
  private boolean exhausted;

  public CodeScan(CodeIndex index, RecordStore store, float[] query) {
    this.index = index;
    this.model = index.model();
    this.store = store;
    this.centered = model.space().centering().query(query);
    this.rotated = model.space().rotation().apply(centered);
    this.recordBytes = model.recordFormat().bytes();
    this.buffer = new byte[CHUNK * recordBytes + Kernels.SLACK];
  }

  /** The lists in the order that a scan visits them. */
  public Probe probe() {
    return model.space().partition().probe(rotated, model.space().metric() != Metric.INNER_PRODUCT);
  }

  /** Whether the last run visited every list. */
  public boolean exhausted() {
    return exhausted;
  }

  /** Scans as far as {@code effort} asks, and on until it has found {@code effort.k()} slots. */
  public Shortlist run(Effort effort, int capacity, SlotFilter filter, BooleanSupplier cancelled)
      throws IOException {
    Collector sink = new Collector(new Shortlist(capacity), filter);
    Progress progress = new Progress(effort, filter);
    Probe probe = probe();
    int list = probe.next();
    BlockScorer scorer = scorer(effort, probe.score());
    Cells cells = index.cells();
    float[] queryDots = cells.perList() > effort.prune() ? firstAtomDots(rotated) : new float[0];
    while (list >= 0 && !cancelled.getAsBoolean()) {
      int size = cells.listSize(list);
      if (size > 0) {
        scorer.enter(list, probe.score());
        scanList(list, effort.prune(), queryDots, scorer, sink);
        progress.visited(cells.starts()[list * cells.perList()], size);
        if (progress.records() == cells.records()
            || (progress.enough() && sink.shortlist.size() >= Math.min(effort.k(), capacity))) {
          break;
        }
      }
      list = probe.next();
    }
    exhausted = progress.records() == cells.records();
    return sink.shortlist;
  }

  private BlockScorer scorer(Effort effort, float bestListScore) {
    int layers = effort.layersOf(model.quantizer());
    if (layers < model.quantizer().m() || model.norms().storage() == NormStorage.EXACT) {
      return new ExactNormScorer(index, centered, layers);
    }
    TableScorer precise = new TableScorer(model, rotated);
    boolean nearCenter =
        model.space().metric() == Metric.INNER_PRODUCT
            || Kernels.BEST.dot(rotated, 0, rotated, 0, rotated.length)
                <= -2 * bestListScore * MAX_TABLE_REACH;
    return nearCenter && NibbleScorer.suits(model.quantizer(), model.recordFormat())
        ? new NibbleScorer(index, precise)
        : precise;
  }

  private void scanList(int list, int prune, float[] queryDots, BlockScorer scorer, Collector sink)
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

  private void scanCell(int cell, BlockScorer scorer, Collector sink) throws IOException {
    int end = index.cells().starts()[cell + 1];
    for (int chunk = index.cells().starts()[cell]; chunk < end; chunk += CHUNK) {
      int count = Math.min(CHUNK, end - chunk);
      store.read((long) chunk * recordBytes, buffer, count * recordBytes);
      for (int first = 0; first < count; first += Kernels.BLOCK) {
        sink.firstSlot = chunk + first;
        scorer.score(buffer, first * recordBytes, Math.min(Kernels.BLOCK, count - first), sink);
      }
    }
  }

  /** Asks the filter only about records that are good enough to be kept. */
  private static final class Collector implements BlockScorer.Sink {
    private final Shortlist shortlist;
    private final SlotFilter filter;
    private int firstSlot;

    Collector(Shortlist shortlist, SlotFilter filter) {
      this.shortlist = shortlist;
      this.filter = filter;
    }

    @Override
    public float threshold() {
      return shortlist.threshold();
    }

    @Override
    public void offer(int record, float estimate) {
      if (estimate > shortlist.threshold() && filter.accepts(firstSlot + record)) {
        shortlist.add(firstSlot + record, estimate);
      }
    }
  }
}
