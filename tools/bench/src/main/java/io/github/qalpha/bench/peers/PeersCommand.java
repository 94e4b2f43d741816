package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.data.Lifted;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.Contender;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.harness.Race;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.Version;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The main benchmark. */
@Command(name = "peers", description = "Qalpha beside its peers on live indexes, warm and cold.")
public final class PeersCommand implements Callable<Integer> {
  private static final List<Contender> PEERS =
      Stream.<Contender>concat(
              Stream.of(new DiskBbq(false), new DiskBbq(true), new JVectorContender()),
              Stream.of(Peer.values()))
          .toList();

  /** {@code --without} also takes these older names, which scripts may still hold. */
  private static final Map<String, String> PEER_ALIASES =
      Map.of("float-hnsw", "hnsw", "1-bit-hnsw", "hnsw-1bit", "4-bit-hnsw", "hnsw-4bit");

  private enum PartName {
    PREPARE,
    LIVE,
    SEGMENTS,
    TARGETS,
    K100,
    FILTER,
    COLD_CODES,
    THREADS,
    PLOT,
    TENANTS;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  @Parameters(arity = "1..*", paramLabel = "SET", description = "Folders of vector files.")
  private List<Path> sets = List.of();

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "PART",
      description = "Some of ${COMPLETION-CANDIDATES} (default: all but prepare and tenants).")
  private Set<PartName> chosen =
      EnumSet.complementOf(EnumSet.of(PartName.PREPARE, PartName.TENANTS));

  @Option(
      names = "--layouts",
      split = ",",
      defaultValue = "10,default",
      paramLabel = "N|default",
      description =
          "Equal segments, or what Lucene leaves. The part live runs all, and the others the first"
              + " (default: ${DEFAULT-VALUE}).")
  private List<String> layoutNames = List.of();

  @Option(
      names = "--peers",
      split = ",",
      defaultValue = "diskbbq-preconditioned,hnsw-1bit",
      paramLabel = "NAME",
      description =
          "Also diskbbq, jvector-pq, hnsw, hnsw-8bit, hnsw-4bit and hnsw-2bit; or none"
              + " (default: ${DEFAULT-VALUE}).")
  private List<String> peerNames = List.of();

  @Option(
      names = "--without",
      split = ",",
      paramLabel = "NAME",
      description = "Peers to leave out of --peers.")
  private List<String> leftOut = List.of();

  @Option(
      names = "--one-segment-only",
      description = "As --layouts 1, and without the parts segments, filter and threads.")
  private boolean oneSegmentOnly;

  @Option(
      names = "--rebuild",
      split = ",",
      paramLabel = "NAME",
      description = "First drop these sets' kept indexes of qalpha, or of a peer.")
  private List<String> rebuilt = List.of();

  @Option(names = "--vectors", description = "Use only the first so many of each set.")
  private int maxVectors = Integer.MAX_VALUE;

  @Option(
      names = "--lift",
      paramLabel = "DIMENSIONS",
      description = "Map the vectors to so many dimensions first.")
  private int liftedDimensions;

  @Option(names = "--quick", description = "Take rough times, to try the command out.")
  private boolean quick;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    List<Layout> layouts = layouts();
    List<Contender> peers = peers();
    Timekeeper timekeeper = new Timekeeper(pace(), folders.kept("speeds.properties"));
    Map<PartName, Part> parts = new EnumMap<>(PartName.class);
    partNames().forEach(name -> parts.put(name, part(name, layouts, timekeeper)));

    Set<Path> dropped = new HashSet<>();
    for (Path folder : sets) {
      DataSet real = DataSet.read(folder, maxVectors, DataSet.USUAL_QUERIES);
      DataSet data = liftedDimensions > 0 ? Lifted.of(real, liftedDimensions) : real;
      try (Lineup lineup = new Lineup(data, peers, folders.cache())) {
        for (String name : rebuilt) {
          Path indexes =
              lineup.home(name.equals(Lineup.QALPHA.label()) ? Lineup.QALPHA : peer(name));
          if (dropped.add(indexes)) {
            IOUtils.rm(indexes);
          }
        }
        for (Map.Entry<PartName, Part> part : parts.entrySet()) {
          long start = System.nanoTime();
          part.getValue().measure(lineup);
          System.err.println(
              Text.format(
                  "%s, %s: %.0f s", data.name(), part.getKey(), (System.nanoTime() - start) / 1e9));
        }
      }
      // After each set, so that a run that fails or is stopped keeps what it has.
      write(parts.values(), timekeeper);
    }
    System.out.print(Files.readString(folders.kept("peers.md")));
    return 0;
  }

  private List<Layout> layouts() {
    return oneSegmentOnly
        ? List.of(new Layout(1))
        : layoutNames.stream().map(Layout::parse).toList();
  }

  private Set<PartName> partNames() {
    Set<PartName> names = new HashSet<>(chosen);
    if (oneSegmentOnly) {
      names.removeAll(Set.of(PartName.SEGMENTS, PartName.FILTER, PartName.THREADS));
    }
    return names;
  }

  private List<Contender> peers() {
    Set<String> unwanted = new HashSet<>(Set.of("none"));
    for (String name : leftOut) {
      String label = PEER_ALIASES.getOrDefault(name, name);
      if (PEERS.stream().noneMatch(peer -> peer.label().equals(label))) {
        System.err.println("--without: no peer is called '" + name + "'");
      }
      unwanted.add(label);
    }
    return peerNames.stream()
        .filter(name -> !unwanted.contains(name))
        .map(PeersCommand::peer)
        .toList();
  }

  private Race.Pace pace() {
    return quick ? Race.Pace.QUICK : Race.Pace.CAREFUL;
  }

  private Part part(PartName name, List<Layout> layouts, Timekeeper timekeeper) {
    Layout live = layouts.getFirst();
    int coldQueries = quick ? 8 : 100;
    int fewColdQueries = coldQueries / 4;
    return switch (name) {
      case PREPARE -> new PreparePart(layouts);
      case LIVE -> new LivePart(layouts, coldQueries, timekeeper);
      case SEGMENTS -> new SegmentsPart(coldQueries, timekeeper);
      case TARGETS -> new TargetsPart(live, timekeeper);
      case K100 -> new HundredPart(live, fewColdQueries, timekeeper);
      case FILTER -> new FilterPart(live, timekeeper);
      case COLD_CODES -> new ColdCodesPart(live, fewColdQueries, pace());
      case THREADS -> new ThreadsPart(live, timekeeper);
      case TENANTS -> new TenantsPart(live, fewColdQueries, timekeeper);
      case PLOT -> new PlotPart(live, fewColdQueries, timekeeper);
    };
  }

  private static Contender peer(String name) {
    return PEERS.stream()
        .filter(peer -> peer.label().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no peer is called '%s'; choose from %s"
                        .formatted(name, PEERS.stream().map(Contender::label).toList())));
  }

  private void write(Collection<Part> parts, Timekeeper timekeeper) throws IOException {
    Path report = folders.fresh("peers.md");
    Files.writeString(
        report,
        "Lucene %s on Java %s; kernels: %s; DiskBBQ's are %s.%n%n"
            .formatted(
                Version.LATEST,
                Runtime.version(),
                QalphaVectorsFormat.kernels(),
                NativeKernels.areLoaded() ? "native" : "not native"));
    for (Part part : parts) {
      part.report(report);
    }
    timekeeper.agreement().appendTo(report);
  }
}
