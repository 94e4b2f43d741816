package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.input.ScratchFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.lucene.util.IOFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The main benchmark. */
@Command(name = "peers", description = "Qalpha beside its peers at a recall of 0.95.")
public final class PeersCommand implements Callable<Integer> {
  private static final List<LuceneContender> PEERS =
      List.of(new OneBitHnsw(), new DiskBbq(false), new DiskBbq(true));
  private static final int COLD_QUERIES = 50;

  private enum Part {
    NEAREST,
    GROWTH,
    FILTERS,
    THRESHOLD,
    NESTED
  }

  @Parameters(arity = "1..*", paramLabel = "SET", description = "Folders of vector files.")
  private List<Path> sets = List.of();

  @Option(
      names = "--only",
      split = ",",
      defaultValue = "nearest,growth,filters",
      description = "Some of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  private Set<Part> parts = Set.of();

  @Option(
      names = "--layouts",
      split = ",",
      defaultValue = "default,merged",
      description =
          "default, merged, or a number of equal segments. The part nearest runs on all, and the"
              + " others on the first (default: ${DEFAULT-VALUE}).")
  private List<String> layouts = List.of();

  @Option(
      names = "--peers",
      split = ",",
      defaultValue = "hnsw-1bit,diskbbq,diskbbq-preconditioned",
      description = "Some of ${DEFAULT-VALUE}; or none.")
  private List<String> peerNames = List.of();

  @Option(
      names = "--options",
      defaultValue = "auto",
      description = "An option string of Qalpha's, or none. Repeat it for more (default: auto).")
  private List<String> options = List.of();

  @Option(names = "--keep-qalpha", description = "Keep and reuse Qalpha's indexes too.")
  private boolean keepQalpha;

  @Option(names = "--cold", description = "Also search with the raw vectors evicted.")
  private boolean cold;

  @Option(names = "--vectors", description = "Use only the first so many of each set.")
  private int maxVectors = Integer.MAX_VALUE;

  @Option(names = "--quick", description = "Take rough times, to try the command out.")
  private boolean quick;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    layouts.forEach(IndexFolder::checkLayout);
    List<LuceneContender> contenders = contenders();
    PeersReport report =
        new PeersReport(quick ? Race.Pace.QUICK : Race.Pace.THOROUGH, cold ? COLD_QUERIES : 0);
    Path markdown = folders.fresh("peers.md");
    for (Path folder : sets) {
      DataSet data = DataSet.read(folder, maxVectors, DataSet.USUAL_QUERIES);
      try (ScratchFolder scratch = new ScratchFolder()) {
        for (String layout : layouts) {
          IOFunction<Lineup, List<Entrant>> opener =
              lineup -> open(lineup, contenders, layout, scratch);
          try (Comparison comparison = new Comparison(data, opener, folders.cache(), report)) {
            for (Part part : EnumSet.copyOf(parts)) {
              if (part == Part.NEAREST || layout.equals(layouts.getFirst())) {
                measure(part, comparison, folder);
                // So that a run that fails or is stopped keeps what it has.
                report.write(markdown);
              }
            }
          }
        }
      }
    }
    System.out.print(Files.readString(markdown));
    return 0;
  }

  private static void measure(Part part, Comparison comparison, Path set) throws IOException {
    switch (part) {
      case NEAREST -> comparison.nearest();
      case GROWTH -> comparison.growth();
      case FILTERS -> comparison.filters(set);
      case THRESHOLD -> comparison.threshold();
      case NESTED -> comparison.nested(set);
    }
  }

  private List<Entrant> open(
      Lineup lineup, List<LuceneContender> contenders, String layout, ScratchFolder scratch)
      throws IOException {
    List<Entrant> entrants = new ArrayList<>();
    for (LuceneContender contender : contenders) {
      boolean kept = keepQalpha || PEERS.contains(contender);
      entrants.add(lineup.open(contender, layout, kept ? folders.cache() : scratch.path()));
    }
    return entrants;
  }

  private List<LuceneContender> contenders() {
    List<LuceneContender> contenders =
        Stream.concat(
                named(options).map(text -> QalphaContender.of(QalphaOptions.parse(text))),
                named(peerNames).map(PeersCommand::peer))
            .toList();
    if (contenders.isEmpty()) {
      throw new IllegalArgumentException("--options and --peers are both none; give one of them");
    }
    return contenders;
  }

  private static Stream<String> named(List<String> names) {
    return names.stream().distinct().filter(name -> !name.equals("none"));
  }

  private static LuceneContender peer(String name) {
    List<String> names = PEERS.stream().map(LuceneContender::label).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException("no peer is called '" + name + "'; choose from " + names);
    }
    return PEERS.get(names.indexOf(name));
  }
}
