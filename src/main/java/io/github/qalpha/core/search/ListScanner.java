package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Descending;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.quantizer.Dictionary;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Scores the codes of lists into candidates. It serves one thread, and segments of one model. */
final class ListScanner implements BlockScorer.Sink {
  /** Records copied to the heap at a time: enough to stream, and few enough to stay in cache. */
  private static final int CHUNK = 2 * Kernels.BLOCK;

  private static final int RECORDS_BETWEEN_TIMEOUT_CHECKS = 1 << 10;

  private final CodedQuery query;
  private final BlockScorer scorer;
  private final Candidates candidates;
  private final Pace pace;
  private final int recordBytes;
  private final byte[] buffer;
  private float @Nullable [] queryDots;
  private SlotFilter filter = SlotFilter.ALL;
  private int firstNumber;
  private int firstSlot;
  private int sinceTimeoutCheck;

  /** The candidates' threshold, on this model's scale. */
  private float threshold;

  ListScanner(CodedQuery query, BlockScorer scorer, Candidates candidates, Pace pace) {
    this.query = query;
    this.scorer = scorer;
    this.candidates = candidates;
    this.pace = pace;
    this.recordBytes = query.model().recordFormat().bytes();
    this.buffer = new byte[CHUNK * recordBytes + Kernels.SLACK];
  }

  /** Returns false if time ran out. */
  boolean scan(SegmentProbe probe, int list, float listScore) throws IOException {
    SearchedSegment segment = probe.segment();
    filter = probe.filter();
    firstNumber = probe.firstNumber();
    threshold = converted(candidates.threshold(), candidates.scale(), query);
    scorer.enter(list, listScore);
    int perList = segment.index().cells().perList();
    int wanted = Math.min(perList, segment.effort().prune());
    Descending atoms = wanted < perList ? new Descending(correlations(list), perList) : null;
    for (int taken = 0; taken < wanted; taken++) {
      if (!scanCell(segment, list * perList + (atoms == null ? taken : atoms.next()))) {
        return false;
      }
    }
    return true;
  }

  private boolean scanCell(SearchedSegment segment, int cell) throws IOException {
    int[] starts = segment.index().cells().starts();
    for (int chunk = starts[cell], end = starts[cell + 1]; chunk < end; chunk += CHUNK) {
      int count = Math.min(CHUNK, end - chunk);
      segment.store().read((long) chunk * recordBytes, buffer, count * recordBytes);
      for (int first = 0; first < count; first += Kernels.BLOCK) {
        firstSlot = chunk + first;
        scorer.score(buffer, first * recordBytes, Math.min(Kernels.BLOCK, count - first), this);
      }
      sinceTimeoutCheck += count;
      if (sinceTimeoutCheck >= RECORDS_BETWEEN_TIMEOUT_CHECKS) {
        sinceTimeoutCheck = 0;
        if (pace.timedOut()) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public float threshold() {
    return threshold;
  }

  /** The filter is asked only about records that are good enough to be kept. */
  @Override
  public void offer(int record, float estimate) {
    if (estimate > threshold && filter.accepts(firstSlot + record)) {
      candidates.add(
          firstNumber + firstSlot + record, converted(estimate, query, candidates.scale()));
      threshold = converted(candidates.threshold(), candidates.scale(), query);
    }
  }

  private static float converted(float estimate, CodedQuery from, CodedQuery to) {
    return from.equals(to) || Float.isInfinite(estimate)
        ? estimate
        : (float)
            Math.clamp(to.estimate(from.closeness(estimate)), -Float.MAX_VALUE, Float.MAX_VALUE);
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
