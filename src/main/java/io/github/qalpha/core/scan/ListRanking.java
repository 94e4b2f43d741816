package io.github.qalpha.core.scan;

import io.github.qalpha.core.partition.Partition.Probe;
import java.util.ArrayList;
import java.util.List;

/** A query's lists, nearest first, ranked only as far as anyone has asked. */
public final class ListRanking {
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

  /** Takes a rank below the number of lists. Any thread may ask again for one that was ranked. */
  public Entry at(int rank) {
    while (rank >= ranked.size()) {
      ranked.add(new Entry(probe.next(), probe.score(), query.similarity(probe.upperBound())));
    }
    return ranked.get(rank);
  }
}
