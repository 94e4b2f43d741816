package io.github.qalpha.bench.ablation;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialWriter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.ScratchFolder;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Takes each number of {@link Tuning} out in turn. It reports work, which repeats, and no times.
 */
@Command(name = "ablation", description = "What each hand-set number of the search is worth.")
public final class AblationCommand implements Callable<Integer> {
  private static final int QUERIES = 300;
  private static final double TOPIC_PERCENT = 5;

  @Parameters(arity = "1..*", paramLabel = "SET", description = "Folders of vector files.")
  private List<Path> sets = List.of();

  @Option(
      names = "--vectors",
      description = "Use only the first so many (default: ${DEFAULT-VALUE}).")
  private int maxVectors = 50_000;

  @Mixin private Folders folders = new Folders();

  private static Map<String, Tuning> variants() {
    Tuning all = Tuning.DEFAULT;
    double work = all.workExponent();
    List<Integer> hidden = all.hiddenDepths();
    double recent = all.recentShare();
    double loss = all.lossShare();
    int samples = all.errorSamples();
    double slope = all.slopeDeviation();
    int shortlist = all.shortlistFactor();
    Map<String, Tuning> variants = new LinkedHashMap<>();
    variants.put("Nothing", all);
    variants.put("`workExponent`", new Tuning(0, hidden, recent, loss, samples, slope, shortlist));
    variants.put(
        "`hiddenDepths`", new Tuning(work, List.of(0), recent, loss, samples, slope, shortlist));
    variants.put("`recentShare`", new Tuning(work, hidden, 0, loss, samples, slope, shortlist));
    variants.put("`lossShare`", new Tuning(work, hidden, recent, 1, samples, slope, shortlist));
    // A line and a deviation need three points.
    variants.put("`errorSamples`", new Tuning(work, hidden, recent, loss, 3, slope, shortlist));
    variants.put("`slopeDeviation`", new Tuning(work, hidden, recent, loss, samples, 0, shortlist));
    variants.put("`shortlistFactor`", new Tuning(work, hidden, recent, loss, samples, slope, 1));
    return variants;
  }

  @Override
  public Integer call() throws IOException {
    Table table =
        new Table(
            "Without each number: recall / raw vectors read / share of the codes scanned",
            "Set",
            "Taken out",
            "k=1",
            "k=10",
            "k=100",
            "A topic of 5%");
    for (Path set : sets) {
      DataSet data = DataSet.read(set, maxVectors, QUERIES);
      System.err.println(data.name());
      try (ScratchFolder folder = new ScratchFolder()) {
        QalphaContender.of(QalphaOptions.parse("min=1"))
            .build(data.workload(), new Layout(1), folder.path(), Progress.SILENT);
        try (Directory directory = new MMapDirectory(folder.path());
            DirectoryReader reader = DirectoryReader.open(directory)) {
          CodecReader segment = (CodecReader) reader.leaves().getFirst().reader();
          OpenField field =
              OpenSegment.find(segment.getVectorReader(), TrialWriter.FIELD).orElseThrow();
          measure(data, Objects.requireNonNull(field.codes()), table);
        }
      }
    }
    table.printAndAppendTo(folders.fresh("ablation.md"));
    return 0;
  }

  private static void measure(DataSet data, StoredCodes codes, Table table) throws IOException {
    Workload workload = data.workload();
    RowFilter topic = RowFilter.topic(TOPIC_PERCENT, workload);
    List<Task> tasks =
        List.of(
            Task.of(workload, 1, Progress.SILENT),
            Task.of(workload, 10, Progress.SILENT),
            Task.of(workload, 100, Progress.SILENT),
            new Task(
                workload.queries(),
                10,
                topic,
                ExactNeighbours.find(workload, 10, topic, Progress.SILENT),
                null));
    for (Map.Entry<String, Tuning> variant : variants().entrySet()) {
      TunedSegment segment = new TunedSegment(workload, codes, variant.getValue());
      List<String> cells = new ArrayList<>(List.of(data.name(), variant.getKey()));
      for (Task task : tasks) {
        TunedSegment.Outcome outcome =
            segment.run(task, task.filter().isNone() ? 1 : TOPIC_PERCENT / 100);
        cells.add(
            Text.format(
                "%.3f / %.0f / %s",
                outcome.recall(), outcome.reads(), Table.percent(outcome.shareScanned())));
      }
      table.row(cells.toArray());
    }
  }
}
