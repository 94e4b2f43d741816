package io.github.qalpha.bench.rest;

import com.sun.jna.LastErrorException;
import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.rest.RestRace.Timing;
import io.github.qalpha.bench.rest.RestReport.Result;
import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.PageCache;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.RestClient;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The user's view. */
@Command(
    name = "rest",
    description = "Qalpha beside the stock formats, over REST, on a live index of a real node.")
public final class RestCommand implements Callable<Integer> {
  private static final int QUERIES = 500;
  private static final int SLOW_QUERIES = 200;
  private static final int USUAL_K = 10;
  private static final int COLD_QUERIES = 50;
  private static final int FIRST_SEARCHES = 6;
  private static final int SMALL_INDICES = 300;
  private static final int TUNING_ROUNDS = 2;

  /** One more refresh than the ten segments that start a merge. */
  private static final int WARM_UP_REFRESHES = 11;

  private static final int WARM_UP_BATCH = 1000;

  private enum Part {
    SEARCHES,
    SMALL,
    MERGE
  }

  @Parameters(paramLabel = "SET", description = "A folder of vector files.")
  private Path set = Path.of("");

  @Option(
      names = "--only",
      split = ",",
      description = "searches (the default); small indices; refreshes beside a merge.")
  private Set<Part> parts = EnumSet.of(Part.SEARCHES);

  @Option(names = "--heap", description = "Of each node (default: ${DEFAULT-VALUE}).")
  private String heap = "2g";

  @Option(
      names = "--keep",
      paramLabel = "DIR",
      description = "Keeps the peers' indices and settings there, for later runs.")
  private @Nullable Path kept;

  @Option(names = "--rounds", description = "Of timing (default: ${DEFAULT-VALUE}).")
  private int rounds = 10;

  @Option(
      names = "--vectors",
      description = "Use only the first so many (default: ${DEFAULT-VALUE}).")
  private int maxVectors = 100_000;

  @Option(
      names = "--refresh-every",
      description = "Documents between refreshes (default: ${DEFAULT-VALUE}).")
  private int refreshEvery = 2000;

  @Option(
      names = "--peers",
      split = ",",
      paramLabel = "TYPE",
      description = "bbq_hnsw, int8_hnsw or, by default, both.")
  private Set<Format> peers = EnumSet.of(Format.BBQ_HNSW, Format.INT8_HNSW);

  @Option(names = "--shards", split = ",", description = "Numbers of shards to try (default: 1).")
  private List<Integer> shardCounts = List.of(1);

  @Option(names = "--k", split = ",", description = "Numbers of neighbours to try (default: 10).")
  private List<Integer> ks = List.of(10);

  @Option(names = "--two-nodes", description = "Spread the shards over two nodes.")
  private boolean twoNodes;

  @Option(names = "--unfiltered", description = "Try no filter.")
  private boolean unfiltered;

  @Option(
      names = "--cached",
      split = ",",
      description = "Shares of the raw vectors that cold searches find in memory (default: 0).")
  private List<Double> cachedShares = List.of(0.0);

  @Option(names = "--restart", description = "Time the first searches after a restart.")
  private boolean restart;

  @Option(names = "--quick", description = "Take rough times, to try the command out.")
  private boolean quick;

  @Mixin private Folders folders = new Folders();

  private final long start = System.nanoTime();
  private final RestReport report = new RestReport();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (refreshEvery < 1 || maxVectors < 1 || rounds < 1 || Collections.min(ks) < 1) {
      throw new IllegalArgumentException(
          "--vectors, --refresh-every, --rounds and --k must be at least 1");
    }
    if (restart && (twoNodes || shardCounts.size() > 1)) {
      throw new IllegalArgumentException("--restart takes one node and one number of shards");
    }
    DataSet data = DataSet.read(set, maxVectors, QUERIES);
    say("Starting Elasticsearch");
    try (Nodes nodes = new Nodes(kept)) {
      nodes.start(twoNodes ? 2 : 1, heap);
      RestClient client = nodes.client();
      NodeCpu cpu = new NodeCpu(nodes.pids());
      if (!quick) {
        warmUp(client, cpu, data.workload());
      }
      if (parts.contains(Part.SMALL)) {
        say("Loading small indices");
        SmallIndices small = new SmallIndices(client, cpu, quick ? 2 : SMALL_INDICES);
        report.add(small.measure(formats(Format.QALPHA), data.workload()));
      }
      if (parts.contains(Part.MERGE)) {
        say("Refreshing beside force-merges");
        report.add(new RefreshesBesideMerge(client, cpu, refreshEvery).measure(data.workload()));
      }
      for (int shards : parts.contains(Part.SEARCHES) ? shardCounts : List.<Integer>of()) {
        measure(data, shards, nodes, cpu);
      }
    }
    report.write(folders.fresh("rest.md"));
    return 0;
  }

  private void warmUp(RestClient client, NodeCpu cpu, Workload all)
      throws IOException, InterruptedException {
    say("Warming up");
    List<LiveIndex> indices =
        LiveIndex.named("warm", client, cpu, formats(Format.QALPHA, Format.FLAT), 1);
    int batch = Math.min(refreshEvery, WARM_UP_BATCH);
    LiveIndex.load(indices, all.firstVectors(WARM_UP_REFRESHES * batch), List.of(), batch);
    for (LiveIndex index : indices) {
      index.delete();
    }
  }

  /** These and the peers: Qalpha first, and the floor last. */
  private Set<Format> formats(Format first, Format... others) {
    Set<Format> formats = EnumSet.of(first, others);
    formats.addAll(peers);
    return formats;
  }

  /** Qalpha's is always loaded anew. */
  private List<LiveIndex> load(
      DataSet data, List<RowFilter> filters, int shards, RestClient client, NodeCpu cpu)
      throws IOException, InterruptedException {
    say("Loading " + data.name() + "; shards: " + shards);
    String name =
        Integer.toHexString(Objects.hash(data.name(), refreshEvery, filters.size(), shards));
    List<LiveIndex> indices =
        LiveIndex.named(name, client, cpu, formats(Format.QALPHA, Format.FLAT), shards);
    List<LiveIndex> missing = new ArrayList<>();
    for (LiveIndex index : indices) {
      if (index.format() == Format.QALPHA || index.vectors() != data.base().size()) {
        missing.add(index);
      }
    }
    LiveIndex.load(missing, data.workload(), filters, refreshEvery);
    report.addIndexing(missing);
    return indices;
  }

  private void measure(DataSet data, int shards, Nodes nodes, NodeCpu cpu)
      throws IOException, InterruptedException {
    List<RowFilter> filters =
        unfiltered
            ? List.of()
            : List.of(
                RowFilter.random(5), RowFilter.random(0.5), RowFilter.topic(5, data.workload()));
    List<LiveIndex> indices = load(data, filters, shards, nodes.client(), cpu);
    List<Result> plain = List.of();
    for (int k : ks) {
      plain = race(indices, task(data.workload(), k, RowFilter.NONE), cpu);
      for (Result result : plain) {
        cold(result.search(), nodes);
      }
      for (RowFilter filter : filters) {
        for (Result result : race(indices, task(data.workload(), k, filter), cpu)) {
          cold(result.search(), nodes);
        }
      }
    }
    for (Result result : restart ? plain : List.<Result>of()) {
      timeAfterRestart(result.search(), nodes);
    }
    // A restart changes the port that the indices know.
    for (LiveIndex index : kept == null ? indices : indices.subList(0, 1)) {
      nodes.client().call("DELETE", index.path(), "");
    }
  }

  /**
   * Times the fastest way to search each index and, with no filter, the one that reads least.
   * Returns all but the floor.
   */
  private List<Result> race(List<LiveIndex> indices, Task task, NodeCpu cpu) throws IOException {
    say("Tuning and timing: k=" + task.k() + ", " + task.filter().name());
    List<RestSearch> ways = new ArrayList<>();
    for (LiveIndex index : indices) {
      List<RestSearch> finalists = new TunedSettings(kept).finalists(index, task);
      ways.add(new RestRace(cpu, quick ? 1 : TUNING_ROUNDS).winner(finalists));
      if (task.filter().isNone() && !ways.getLast().equals(finalists.getFirst())) {
        ways.add(finalists.getFirst());
      }
    }
    Map<RestSearch, Timing> timings = new RestRace(cpu, quick ? 1 : rounds).run(ways);
    List<Result> results = new ArrayList<>();
    for (RestSearch way : ways) {
      results.add(new Result(way, way.grade(), Objects.requireNonNull(timings.get(way))));
    }
    report.addSearches(results);
    return results.subList(0, results.size() - 1);
  }

  private void cold(RestSearch search, Nodes nodes) {
    try {
      for (double cached : twoNodes ? List.<Double>of() : cachedShares) {
        PageCache raw = RawVectorPages.allBut(cached, search.index(), nodes);
        report.addCold(search, cached, RestRace.cold(search, raw, quick ? 4 : COLD_QUERIES));
      }
    } catch (IOException | LastErrorException e) {
      say("No cold figures, which need Linux 5.10 or newer, and root: " + e.getMessage());
    }
  }

  private void timeAfterRestart(RestSearch search, Nodes nodes) throws IOException {
    nodes.restart();
    RestClient client = nodes.client();
    List<Long> millis = new ArrayList<>();
    for (int query = 0; query < FIRST_SEARCHES; query++) {
      millis.add(Math.round(search.time(client, query)));
    }
    report.addRestart(search.index(), millis);
  }

  private static Task task(Workload all, int k, RowFilter filter) {
    Workload workload = all.firstQueries(filter.isNone() && k <= USUAL_K ? QUERIES : SLOW_QUERIES);
    return new Task(
        workload.queries(),
        k,
        filter,
        ExactNeighbours.find(workload, k, filter, Progress.SILENT),
        null);
  }

  private void say(String step) {
    System.err.println(Text.format("%4.0f s  %s", (System.nanoTime() - start) / 1e9, step));
  }
}
