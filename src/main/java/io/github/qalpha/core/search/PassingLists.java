package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.ListRanking;
import java.util.BitSet;

/**
 * The lists ahead of a walk in which anything passes the filter. It leaves out all others.
 *
 * @param weight how many of the vectors ahead each one in these lists stands for
 */
record PassingLists(BitSet lists, double weight) {
  /** Takes a bit for each slot that passes, and the rank of the walk's next list. */
  static PassingLists ahead(Cells cells, long[] marks, ListRanking ranking, int nextRank) {
    BitSet lists = cells.listsHolding(marks);
    int ahead = cells.size();
    for (int rank = 0; rank < nextRank; rank++) {
      lists.clear(ranking.at(rank).list());
      ahead -= cells.listSize(ranking.at(rank).list());
    }
    int held = 0;
    for (int list = lists.nextSetBit(0); list >= 0; list = lists.nextSetBit(list + 1)) {
      held += cells.listSize(list);
    }
    return new PassingLists(lists, ahead / Math.max(1.0, held));
  }
}
