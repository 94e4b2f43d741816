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
public final class ListScanner {
  private static final int CODES_BETWEEN_TIMEOUT_CHECKS = 1 << 10;

  private final ListRanking lists;
  private final CodedQuery query;
  private final BlockQueue queue;
  private final BooleanSupplier timedOut;
  private float @Nullable [] queryDots;
  private long codesRead;
  private long nextTimeoutCheck = CODES_BETWEEN_TIMEOUT_CHECKS;

  /** Scores the first {@code layers} atoms of each code. */
  public ListScanner(
      ListRanking lists,
      int layers,
      boolean fromCodes,
      Candidates candidates,
      BooleanSupplier timedOut) {
    this.lists = lists;
    this.query = lists.query();
    this.queue =
        new BlockQueue(
            query, BlockScorer.choose(query, layers, fromCodes, lists.at(0).score()), candidates);
    this.timedOut = timedOut;
  }

  /** Scans the lists of some ranks in some segments, and returns false if time ran out. */
  public boolean scan(int fromRank, int toRank, List<ScannedSegment> segments) throws IOException {
    boolean inTime = true;
    for (ScannedSegment segment : segments) {
      for (int rank = fromRank; inTime && rank < toRank; rank++) {
        inTime = scanList(segment, lists.at(rank));
      }
      queue.drain(segment);
    }
    return inTime;
  }

  private boolean scanList(ScannedSegment segment, ListRanking.Entry list) throws IOException {
    int perList = segment.cells().perList();
    int wanted = Math.min(perList, segment.prune());
    Descending atoms = wanted < perList ? new Descending(correlations(list.list()), perList) : null;
    for (int taken = 0; taken < wanted; taken++) {
      if (!scanCell(
          segment, list, list.list() * perList + (atoms == null ? taken : atoms.next()))) {
        return false;
      }
    }
    return true;
  }

  private boolean scanCell(ScannedSegment segment, ListRanking.Entry list, int cell)
      throws IOException {
    Cells cells = segment.cells();
    int longestRun = queue.longestRun(cells);
    for (int slot = cells.starts()[cell], end = cells.starts()[cell + 1];
        slot < end;
        slot += longestRun) {
      int count = Math.min(longestRun, end - slot);
      enqueue(segment, list, slot, count, segment.filter().mayAccept(slot) & -1L >>> -count);
      if (codesRead >= nextTimeoutCheck) {
        nextTimeoutCheck = codesRead + CODES_BETWEEN_TIMEOUT_CHECKS;
        if (timedOut.getAsBoolean()) {
          return false;
        }
      }
    }
    return true;
  }

  /** Leaves out the blocks in which no code is wanted. */
  private void enqueue(
      ScannedSegment segment, ListRanking.Entry list, int slot, int count, long wanted) {
    int width = segment.cells().fullWidth();
    long block = -1L >>> -width;
    for (long rest = wanted; rest != 0; ) {
      int from = Long.numberOfTrailingZeros(rest) & -width;
      int to = from;
      long run = 0;
      for (; to < count && (rest & block << to) != 0; to += width) {
        run |= rest & block << to;
      }
      rest ^= run;
      int length = Math.min(to, count) - from;
      queue.add(list, slot + from, length, run >>> from);
      codesRead += length;
      if (queue.isFull()) {
        queue.drain(segment);
      }
    }
  }

  /** The codes of the blocks that it has not skipped. */
  public long codesRead() {
    return codesRead;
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
