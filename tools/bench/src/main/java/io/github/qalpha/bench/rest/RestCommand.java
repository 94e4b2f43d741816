package io.github.qalpha.bench.rest;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Tenant;
import io.github.qalpha.bench.report.TenantPlots;
import io.github.qalpha.bench.rest.RestRace.Timing;
import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The user's view. */
@Command(
    name = "rest",
    description = "Qalpha beside the stock formats, over REST, on a live shard of a real node.")
public final class RestCommand implements Callable<Integer> {
  private static final int QUERIES = 500;
  private static final int FILTERED_QUERIES = 200;
  private static final int COLD_QUERIES = 50;
  private static final int K = 10;
  private static final int ROUNDS = 16;
  private static final int TUNING_ROUNDS = 5;

  /** One more refresh than the ten segments that start a merge. */
  private static final int WARM_UP_REFRESHES = 11;

  private static final List<Tenant> USUAL_TENANTS =
      List.of(new Tenant(5, false), new Tenant(0.5, false), new Tenant(5, true));

  @Parameters(paramLabel = "SET", description = "A folder of vector files.")
  private Path set = Path.of("");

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

  @Option(names = "--tenants", description = "Try ten filters in place of three, and plot them.")
  private boolean allTenants;

  @Option(names = "--quick", description = "Take rough times, to try the command out.")
  private boolean quick;

  @Mixin private Folders folders = new Folders();

  private final long start = System.nanoTime();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (refreshEvery < 1 || maxVectors < 1) {
      throw new IllegalArgumentException("--vectors and --refresh-every must be at least 1");
    }
    DataSet data = DataSet.read(set, maxVectors, QUERIES);
    List<Tenant> tenants = allTenants ? Tenant.ALL : USUAL_TENANTS;
    List<RowFilter> filters =
        tenants.stream().map(tenant -> tenant.filter(data.workload())).toList();
    RestReport report = new RestReport(data.name());
    TenantPlots plots = new TenantPlots();
    say("Starting a node");
    try (ElasticsearchNode node =
        ElasticsearchNode.create(NodeSpec.ofProject(Folders.project()).withHeap("2g"))) {
      node.start();
      NodeClient client = new NodeClient(node.uri());
      client.send("GET", "/_cluster/health?wait_for_status=green&wait_for_events=languid", "");
      NodeCpu cpu = new NodeCpu(node.pid());
      List<LiveShard> shards = load(client, cpu, data.workload(), filters);
      report.addIndexing(shards);
      List<List<RestSearch>> waysByFilter = new ArrayList<>();
      Map<RestSearch, Double> recalls = new HashMap<>();
      for (RowFilter filter : Stream.concat(Stream.of(RowFilter.NONE), filters.stream()).toList()) {
        say("Tuning the peers: " + (filter.isNone() ? "no filter" : filter));
        waysByFilter.add(tuned(shards, task(data.workload(), filter), cpu));
        for (RestSearch way : waysByFilter.getLast()) {
          recalls.put(way, way.shard().format() == Format.FLAT ? Double.NaN : way.recall());
        }
      }
      say("Timing");
      Map<RestSearch, Timing> timings =
          new RestRace(cpu, evictable(shards, node), quick ? 1 : ROUNDS, quick ? 4 : COLD_QUERIES)
              .run(waysByFilter.stream().flatMap(List::stream).toList());
      waysByFilter.forEach(ways -> report.addSearches(ways, total(recalls), total(timings)));
      for (int t = 0; t < tenants.size(); t++) {
        for (RestSearch way : waysByFilter.get(t + 1).subList(0, shards.size() - 1)) {
          Timing timing = total(timings).apply(way);
          plots.add(
              data.name(),
              tenants.get(t),
              way.shard().format().title(),
              total(recalls).apply(way),
              timing.cpu(),
              timing.coldKilobytes());
        }
      }
    }
    report.write(folders.fresh("rest.md"));
    if (allTenants) {
      plots.save(folders.fresh("rest-tenants.svg"));
    }
    return 0;
  }

  /** The fastest way to search each shard; with no filter, also the one that reads least. */
  private List<RestSearch> tuned(List<LiveShard> shards, Task task, NodeCpu cpu)
      throws IOException {
    RestRace heat = new RestRace(cpu, Map.of(), quick ? 1 : TUNING_ROUNDS, 0);
    List<RestSearch> ways = new ArrayList<>();
    for (LiveShard shard : shards) {
      List<RestSearch> finalists = RestSearch.finalists(shard, task);
      ways.add(heat.winner(finalists));
      if (task.filter().isNone() && !ways.getLast().equals(finalists.getFirst())) {
        ways.add(finalists.getFirst());
      }
    }
    return ways;
  }

  private static <V> Function<RestSearch, V> total(Map<RestSearch, V> map) {
    return way -> Objects.requireNonNull(map.get(way));
  }

  /** Qalpha first, and the floor last. A throwaway load of each comes first, for the compiler. */
  private List<LiveShard> load(
      NodeClient client, NodeCpu cpu, Workload workload, List<RowFilter> filters)
      throws IOException, InterruptedException {
    Set<Format> formats = EnumSet.of(Format.QALPHA, Format.FLAT);
    formats.addAll(peers);
    if (!quick) {
      say("Warming up");
      Workload few = workload.firstVectors(WARM_UP_REFRESHES * refreshEvery / 2);
      for (LiveShard shard :
          LiveShard.load(client, cpu, formats, few, filters, Math.ceilDiv(refreshEvery, 2))) {
        shard.delete();
      }
    }
    say("Loading " + workload.base().size() + " vectors in each format");
    return LiveShard.load(client, cpu, formats, workload, filters, refreshEvery);
  }

  private Map<LiveShard, RawVectorPages> evictable(List<LiveShard> shards, ElasticsearchNode node) {
    Map<LiveShard, RawVectorPages> pages = new HashMap<>();
    try {
      for (LiveShard shard : shards.subList(0, shards.size() - 1)) {
        RawVectorPages raw = new RawVectorPages(shard, node);
        raw.evict();
        raw.load();
        pages.put(shard, raw);
      }
    } catch (IOException | ReflectiveOperationException e) {
      say("No cold figures: " + e.getMessage());
      pages.clear();
    }
    return pages;
  }

  private static Task task(Workload all, RowFilter filter) {
    Workload workload = all.firstQueries(filter.isNone() ? QUERIES : FILTERED_QUERIES);
    return new Task(
        workload.queries(),
        K,
        filter,
        ExactNeighbours.find(workload, K, filter, Progress.SILENT),
        null);
  }

  private void say(String step) {
    System.err.println(Text.format("%4.0f s  %s", (System.nanoTime() - start) / 1e9, step));
  }
}
