package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Qalpha's own options against each other, at equal recall. */
@Command(name = "methods", description = "Memory, disk, speed and build time of option strings.")
public final class MethodsCommand implements Callable<Integer> {
  private static final int COLD_QUERIES = 50;

  @Parameters(index = "0", paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "OPTIONS",
      description = "Option strings; the others are also shown relative to the first.")
  private List<String> options = List.of();

  @Option(names = "--segments", description = "A number, or default (default: ${DEFAULT-VALUE}).")
  private String segments = "1";

  @Option(names = "--vectors", description = "Use only the first so many.")
  private int maxVectors = Integer.MAX_VALUE;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    Layout layout = Layout.parse(segments);
    List<QalphaContender> contenders =
        options.stream().map(QalphaOptions::parse).map(QalphaContender::of).toList();
    DataSet data = DataSet.read(set, maxVectors, DataSet.USUAL_QUERIES);
    // Indexes are built anew, so that their times come from one run.
    Path scratch = Files.createTempDirectory(Files.createDirectories(folders.cache()), "methods");
    List<Entrant> entrants = new ArrayList<>();
    try {
      for (QalphaContender contender : contenders) {
        Path folder = Files.createDirectory(scratch.resolve(Integer.toString(entrants.size())));
        entrants.add(new Entrant(contender, data.workload(), layout, folder));
      }
      compare(data, entrants).printAndAppendTo(folders.fresh("methods.md"));
    } finally {
      IOUtils.close(entrants);
      IOUtils.rm(scratch);
    }
    return 0;
  }

  private static Table compare(DataSet data, List<Entrant> entrants) throws IOException {
    Task task = Task.of(data.workload(), 10, Progress.SILENT);
    List<Setting> settings = new ArrayList<>();
    List<ColdRun.Entry> coldEntries = new ArrayList<>();
    for (Entrant entrant : entrants) {
      settings.add(entrant.best(task));
      coldEntries.add(
          new ColdRun.Entry(settings.getLast(), entrant.index(), entrant.index().rescoringFiles()));
      Race.warmUp(settings.getLast(), 2);
    }
    Race race = Race.run(settings, Race.Pace.CAREFUL);
    Map<Setting, ColdRun> cold = ColdRun.measure(coldEntries, COLD_QUERIES);
    Entrant first = entrants.getFirst();
    Table table =
        new Table(
            data.name() + ", segments: " + first.segments(),
            "Options",
            "Setting",
            "Recall@10",
            "Bytes per vector",
            "Disk, bytes per vector",
            "Queries/s",
            "Raw vectors read",
            "Cold KB",
            "Build, CPU s");
    for (int i = 0; i < entrants.size(); i++) {
      Entrant entrant = entrants.get(i);
      Setting setting = settings.get(i);
      Grade grade = entrant.grade(setting);
      ColdRun coldRun = cold.get(setting);
      table.row(
          entrant.label(),
          setting.label(),
          grade.recall(),
          withRatio(entrant.bytesPerVector(), first.bytesPerVector()),
          (double) entrant.index().diskBytes() / data.base().size(),
          withRatio(race.speed(setting), race.speed(settings.getFirst())),
          grade.rawVectorsRead(),
          coldRun == null ? Double.NaN : coldRun.kilobytes(),
          withRatio(entrant.buildSeconds(), first.buildSeconds()));
    }
    return table;
  }

  private static String withRatio(double value, double reference) {
    return Table.format(value) + " (" + Table.format(value / reference) + "×)";
  }
}
