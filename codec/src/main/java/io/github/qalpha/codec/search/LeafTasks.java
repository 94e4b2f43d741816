package io.github.qalpha.codec.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.IndexSearcher.LeafReaderContextPartition;
import org.apache.lucene.search.IndexSearcher.LeafSlice;

/**
 * Shares the segments' own parts of a search among the searcher's threads. Waking a thread costs
 * more than a small segment's filter, so filters are run slice by slice, as other queries are.
 */
final class LeafTasks {
  private LeafTasks() {}

  static void run(IndexSearcher searcher, List<LeafSearch> leaves) throws IOException {
    List<List<LeafSearch>> groups = new ArrayList<>();
    List<LeafSearch> filtered = new ArrayList<>();
    for (LeafSearch leaf : leaves) {
      if (!leaf.hasCodes()) {
        groups.add(List.of(leaf));
      } else if (leaf.hasFilter()) {
        filtered.add(leaf);
      } else {
        leaf.run();
      }
    }
    if (!filtered.isEmpty()) {
      groups.addAll(bySlice(searcher, filtered));
    }
    if (!groups.isEmpty()) {
      searcher.getTaskExecutor().invokeAll(groups.stream().map(LeafTasks::inTurn).toList());
    }
  }

  private static List<List<LeafSearch>> bySlice(IndexSearcher searcher, List<LeafSearch> leaves) {
    int[] sliceOfLeaf = new int[searcher.getIndexReader().leaves().size()];
    LeafSlice[] slices = searcher.getSlices();
    for (int slice = 0; slice < slices.length; slice++) {
      for (LeafReaderContextPartition part : slices[slice].partitions) {
        sliceOfLeaf[part.ctx.ord] = slice;
      }
    }
    Map<Integer, List<LeafSearch>> groups = new TreeMap<>();
    for (LeafSearch leaf : leaves) {
      groups.computeIfAbsent(sliceOfLeaf[leaf.ord()], slice -> new ArrayList<>()).add(leaf);
    }
    return List.copyOf(groups.values());
  }

  private static Callable<List<LeafSearch>> inTurn(List<LeafSearch> group) {
    return () -> {
      for (LeafSearch leaf : group) {
        leaf.run();
      }
      return group;
    };
  }
}
