package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Scanner;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The indexes and tasks of one workload. */
final class Lineup {
  static final int K = 10;

  /** So many queries show a filter or a threshold well enough, and keep the peers' sweeps short. */
  private static final int FEW_QUERIES = 300;

  private static final int THRESHOLD_K = 100;

  private final Workload workload;
  private final String fingerprint;
  private final Path cache;

  Lineup(Workload workload, Path cache) {
    this.workload = workload;
    this.cache = cache;
    fingerprint =
        Notes.fingerprint(workload.base()) + (workload.parents() == null ? "" : "-nested");
  }

  /** Opens the index that {@code root} holds, or builds it there. */
  Entrant open(LuceneContender contender, String layout, Path root) throws IOException {
    Path home = root.resolve(fingerprint).resolve(contender.label());
    return Entrant.open(new IndexFolder(contender, workload, home, layout));
  }

  Task nearest() throws IOException {
    return task(workload, K, RowFilter.NONE);
  }

  Task filtered(RowFilter filter) throws IOException {
    return task(workload.firstQueries(FEW_QUERIES), K, filter);
  }

  /** At most a hundred hits, above the score that leaves the median query ten. */
  Task threshold() throws IOException {
    Workload few = workload.firstQueries(FEW_QUERIES);
    List<int[]> nearest = task(few, THRESHOLD_K, RowFilter.NONE).truth().rows();
    float[] tenthScores = new float[nearest.size()];
    for (int query = 0; query < tenthScores.length; query++) {
      double[] rising =
          IntStream.of(nearest.get(query)).mapToDouble(scores(query)).sorted().toArray();
      tenthScores[query] = (float) rising[Math.max(0, rising.length - K)];
    }
    Arrays.sort(tenthScores);
    float minScore = tenthScores[tenthScores.length / 2];
    List<int[]> above = new ArrayList<>();
    for (int[] rows : nearest) {
      IntToDoubleFunction score = scores(above.size());
      above.add(IntStream.of(rows).filter(row -> score.applyAsDouble(row) >= minScore).toArray());
    }
    ExactNeighbours truth = new ExactNeighbours(few, above);
    return new Task(few.queries(), THRESHOLD_K, RowFilter.NONE, truth, minScore);
  }

  private IntToDoubleFunction scores(int query) {
    float[] target = workload.queries().get(query);
    return row -> workload.indexedSimilarity().compare(target, workload.base().get(row));
  }

  private Task task(Workload asked, int k, RowFilter filter) throws IOException {
    Notes notes = new Notes(cache.resolve(fingerprint).resolve("neighbours"));
    String text = notes.keptOr(key(asked.queries(), k, filter), () -> find(asked, k, filter));
    ExactNeighbours truth = new ExactNeighbours(asked, text.lines().map(Lineup::read).toList());
    return new Task(asked.queries(), k, filter, truth, null);
  }

  static String key(List<float[]> queries, int k, RowFilter filter) {
    return Notes.fingerprint(queries) + "-k" + k + "-" + filter;
  }

  private static String find(Workload asked, int k, RowFilter filter) {
    List<int[]> rows = ExactNeighbours.find(asked, k, filter, Progress.SILENT).rows();
    return rows.stream().map(Arrays::toString).collect(Collectors.joining("\n"));
  }

  private static int[] read(String line) {
    return new Scanner(line).useDelimiter("\\D+").tokens().mapToInt(Integer::parseInt).toArray();
  }
}
