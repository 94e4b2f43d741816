package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.BruteForce;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.peers.Contender.Index;
import io.github.qalpha.bench.peers.Contender.Setting;
import io.github.qalpha.bench.peers.Sweep.Point;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.util.IOUtils;

/** Open indexes of one data set, searched side by side. */
final class Race implements Closeable {
  private static final int ROUNDS = 5;
  private static final int FILTERED_QUERIES = 300;

  private final DataSet data;
  private final List<Runner> runners = new ArrayList<>();

  /** An open index, with the heap that it took once open and searched. */
  record Runner(BuiltIndex built, Index index, List<List<Setting>> ladders, double heapMegabytes) {
    String name() {
      return built.contender().name();
    }
  }

  /** A runner at one setting. */
  record Result(String label, Runner runner, Sweep sweep, Point point) {}

  Race(DataSet data, List<BuiltIndex> indexes) throws IOException {
    this.data = data;
    for (BuiltIndex built : indexes) {
      // Opened once beforehand, so that loading classes is not counted as the index's heap.
      open(built).close();
      long before = usedHeap();
      Index index = open(built);
      runners.add(
          new Runner(built, index, index.ladders(), Math.max(0, usedHeap() - before) / 1e6));
    }
  }

  private Index open(BuiltIndex built) throws IOException {
    Index index = built.contender().open(data, built.folder());
    index.ladders().get(0).get(0).search().hits(data.queries().get(0), RowFilter.NONE);
    return index;
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  /** Qalpha untuned, and then each runner that passes at its best setting. */
  List<Result> run(RowFilter filter, Predicate<String> takesPart) throws IOException {
    boolean all = filter.equals(RowFilter.NONE);
    List<float[]> queries =
        data.queries().stream().limit(all ? Long.MAX_VALUE : FILTERED_QUERIES).toList();
    List<int[]> truth =
        all ? data.truth() : BruteForce.nearest(data.base(), queries, Contender.K, filter::passes);
    List<Result> results = new ArrayList<>();
    for (Runner runner : runners) {
      if (takesPart.test(runner.name())) {
        Sweep sweep = new Sweep(runner.index(), queries, truth, filter);
        List<List<Setting>> ladders = runner.ladders();
        sweep.warmUp(ladders.get(0).get(ladders.get(0).size() / 3), all ? 3 : 1);
        if (runner.name().equals(Qalpha.NAME)) {
          results.add(
              new Result(Qalpha.UNTUNED, runner, sweep, sweep.measure(Qalpha.untuned(ladders))));
        }
        results.add(new Result(runner.name(), runner, sweep, sweep.best(ladders)));
      }
    }
    return timed(results);
  }

  /** Takes turns, so that drift of the machine hits all alike, and keeps each one's median pass. */
  private static List<Result> timed(List<Result> chosen) throws IOException {
    Point[][] passes = new Point[chosen.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < chosen.size(); i++) {
        passes[i][round] = chosen.get(i).sweep().measure(chosen.get(i).point().setting());
      }
    }
    List<Result> results = new ArrayList<>();
    for (int i = 0; i < chosen.size(); i++) {
      Arrays.sort(passes[i], Comparator.comparingDouble(Point::speed));
      Result old = chosen.get(i);
      results.add(new Result(old.label(), old.runner(), old.sweep(), passes[i][ROUNDS / 2]));
    }
    return results;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(runners.stream().map(Runner::index).toList());
  }
}
