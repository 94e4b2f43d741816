package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.quantizer.Dictionary;
import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Scores the codes of lists into candidates. It serves one thread, and segments of one model. */
public final class ListScanner implements BlockScorer.Sink {
  private static final int CODES_BETWEEN_TIMEOUT_CHECKS = 1 << 10;

  /** Lists whose first codes are touched together. */
  private static final int BATCH = 16;

  private final ListRanking lists;
  private final CodedQuery query;
  private final BlockScorer scorer;
  private final Candidates candidates;
  private final BooleanSupplier timedOut;
  private final int codeBytes;
  private final byte[] block;
  private final long[] touched = new long[BATCH];
  private float @Nullable [] queryDots;
  private SlotFilter filter = SlotFilter.ALL;
  private int firstNumber;
  private int firstSlot;
  private long codesRead;
  private long nextTimeoutCheck = CODES_BETWEEN_TIMEOUT_CHECKS;

  /** The candidates' threshold, on this model's scale. */
  private float threshold;

  /** Scores the first {@code layers} atoms of each code. */
  public ListScanner(
      ListRanking lists,
      int layers,
      boolean fromCodes,
      Candidates candidates,
      BooleanSupplier timedOut) {
    this.lists = lists;
    this.query = lists.query();
    this.scorer = BlockScorer.choose(query, layers, fromCodes, lists.at(0).score());
    this.candidates = candidates;
    this.timedOut = timedOut;
    this.codeBytes = query.model().codeLayout().bytes();
    this.block = new byte[Kernels.BLOCK * codeBytes + Kernels.SLACK];
  }

  /** Scans the lists of some ranks in some segments, and returns false if time ran out. */
  public boolean scan(int fromRank, int toRank, List<ScannedSegment> segments) throws IOException {
    for (int rank = fromRank; rank < toRank; rank++) {
      if ((rank - fromRank) % BATCH == 0 && rank + 1 < toRank) {
        touch(rank, Math.min(toRank, rank + BATCH), segments);
      }
      if (!scan(lists.at(rank), segments)) {
        return false;
      }
    }
    return true;
  }

  private void touch(int fromRank, int toRank, List<ScannedSegment> segments) {
    for (ScannedSegment segment : segments) {
      int count = 0;
      for (int rank = fromRank; rank < toRank; rank++) {
        int list = lists.at(rank).list();
        if (segment.cells().listSize(list) > 0 && !segment.refuses(list)) {
          touched[count++] = (long) segment.cells().listStart(list) * codeBytes;
        }
      }
      segment.store().touch(touched, count);
    }
  }

  private boolean scan(ListRanking.Entry list, List<ScannedSegment> segments) throws IOException {
    threshold = candidates.scale().converted(candidates.threshold(), query);
    scorer.enter(list.list(), list.score());
    for (ScannedSegment segment : segments) {
      if (segment.refuses(list.list())) {
        continue;
      }
      filter = segment.filter();
      firstNumber = segment.firstNumber();
      int perList = segment.cells().perList();
      int wanted = Math.min(perList, segment.prune());
      Descending atoms =
          wanted < perList ? new Descending(correlations(list.list()), perList) : null;
      for (int taken = 0; taken < wanted; taken++) {
        if (!scanCell(segment, list.list() * perList + (atoms == null ? taken : atoms.next()))) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean scanCell(ScannedSegment segment, int cell) throws IOException {
    int[] starts = segment.cells().starts();
    int end = starts[cell + 1];
    for (firstSlot = starts[cell]; firstSlot < end; firstSlot += Kernels.BLOCK) {
      int width = Math.min(Kernels.BLOCK, end - firstSlot);
      long wanted = filter.mayAccept(firstSlot) & -1L >>> -width;
      if (wanted == 0) {
        continue;
      }
      segment.store().read((long) firstSlot * codeBytes, block, width * codeBytes);
      scorer.score(block, 0, width, wanted, this);
      codesRead += width;
      if (codesRead >= nextTimeoutCheck) {
        nextTimeoutCheck = codesRead + CODES_BETWEEN_TIMEOUT_CHECKS;
        if (timedOut.getAsBoolean()) {
          return false;
        }
      }
    }
    return true;
  }

  /** The codes of the blocks that it has not skipped. */
  public long codesRead() {
    return codesRead;
  }

  @Override
  public float threshold() {
    return threshold;
  }

  /** The filter is asked only about codes that are good enough to be kept. */
  @Override
  public void offer(int code, float estimate) {
    if (estimate > threshold && filter.accepts(firstSlot + code)) {
      candidates.add(firstNumber + firstSlot + code, query.converted(estimate, candidates.scale()));
      threshold = candidates.scale().converted(candidates.threshold(), query);
    }
  }

  /** The paper's pruning: how well each first atom agrees with the query's residual. */
  private float[] correlations(int list) {
    if (queryDots == null) {
      queryDots = firstAtomDots(query.rotated());
    }
    float[] correlations = queryDots.clone();
    if (query.byDistance()) {
      float[] centroid = new float[query.rotated().length];
      query.model().space().partition().addCentroid(list, 1, centroid, 0);
      Kernels.BEST.addScaled(-1, firstAtomDots(centroid), 0, correlations, 0, correlations.length);
    }
    Dictionary first = query.model().quantizer().dictionary(0);
    for (int atom = 0; atom < query.model().quantizer().k(); atom++) {
      correlations[atom] /= (float) Math.sqrt(first.squaredNorm(atom) + 1e-20f);
    }
    return correlations;
  }

  private float[] firstAtomDots(float[] vector) {
    Dictionary first = query.model().quantizer().dictionary(0);
    float[] dots = new float[first.stride()];
    first.dots(new Matrix(1, vector.length, vector), dots, 0);
    return dots;
  }
}
