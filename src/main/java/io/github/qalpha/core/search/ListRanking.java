package io.github.qalpha.core.search;

import io.github.qalpha.core.partition.Partition.Probe;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query's lists, nearest first, ranked only as far as anyone has asked. */
final class ListRanking {
  private final CodedQuery query;
  private final Probe probe;
  private final List<Entry> ranked = new ArrayList<>();

  /**
   * A list in its place.
   *
   * @param score the centroid's part in the estimates of the list's records
   */
  record Entry(int list, float score, double closeness) {}

  ListRanking(CodedQuery query) {
    this.query = query;
    this.probe = query.model().space().partition().probe(query.rotated(), query.byDistance());
    rankNext();
  }

  Entry nearest() {
    return ranked.get(0);
  }

  /** Null past the last list. */
  @Nullable Entry at(int rank) {
    while (rank >= ranked.size()) {
      if (!rankNext()) {
        return null;
      }
    }
    return ranked.get(rank);
  }

  private boolean rankNext() {
    int list = probe.next();
    return list >= 0
        && ranked.add(new Entry(list, probe.score(), query.closeness(probe.promise())));
  }
}
