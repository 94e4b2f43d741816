package io.github.qalpha.core.scan;

import io.github.qalpha.core.partition.Partition.Probe;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** A query's lists, nearest first, ranked only as far as anyone has asked. */
public final class ListRanking {
  private static final Entry END = new Entry(-1, 0, Double.NEGATIVE_INFINITY);

  private final CodedQuery query;
  private final Probe probe;
  private final List<Entry> ranked = new ArrayList<>();

  /**
   * A list in its place.
   *
   * @param score the centroid's part in the estimates of the list's codes
   */
  public record Entry(int list, float score, double similarity) {}

  public ListRanking(CodedQuery query) {
    this.query = query;
    this.probe = query.lists();
  }

  public CodedQuery query() {
    return query;
  }

  /** Lets the ranking leave out all other lists. Only for one that no other walk uses. */
  public void restrictTo(BitSet wanted) {
    probe.restrictTo(wanted);
  }

  /** Gives the list -1 after the last. Any thread may ask again for one that was ranked. */
  public Entry at(int rank) {
    while (rank >= ranked.size()) {
      int list = probe.next();
      ranked.add(
          list < 0 ? END : new Entry(list, probe.score(), query.similarity(probe.upperBound())));
    }
    return ranked.get(rank);
  }
}
