package io.github.qalpha.bench.paper;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the experiments of Jain et al. */
@Command(name = "paper", description = "The paper's experiments, with its algorithms.")
public final class PaperCommand implements Callable<Integer> {
  private enum Experiment {
    BITS,
    WEIGHTS,
    SIZES,
    IVF,
    IMI
  }

  @Parameters(arity = "1..*", paramLabel = "SET", description = "Folders of TEXMEX files.")
  private List<Path> sets = List.of();

  @Option(names = "--learn", description = "Most vectors to train on (default: ${DEFAULT-VALUE}).")
  private int learnSize = 100_000;

  @Option(names = "--vectors", description = "Most vectors to search (default: all).")
  private int baseSize = Integer.MAX_VALUE;

  @Option(names = "--only", split = ",", description = "Some of ${COMPLETION-CANDIDATES}.")
  private Set<Experiment> chosen = EnumSet.allOf(Experiment.class);

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    Path report = folders.fresh("paper.md");
    List<Plot> curves = new ArrayList<>();
    List<Plot> sizes = new ArrayList<>();
    for (Path folder : sets) {
      Split split =
          Split.of(
              DataSet.read(folder, Integer.MAX_VALUE, DataSet.USUAL_QUERIES), learnSize, baseSize);
      for (Experiment experiment : chosen) {
        switch (experiment) {
          case BITS -> curves.add(new Exhaustive(split, report).equalBits());
          case WEIGHTS -> new Exhaustive(split, report).weights();
          case SIZES -> sizes.add(new Exhaustive(split, report).codeSizes());
          case IVF -> new Inverted(split, report).invertedFile();
          case IMI -> new Inverted(split, report).multiIndex();
        }
      }
    }
    if (!curves.isEmpty()) {
      Plot.save(curves, folders.fresh("paper-recall.svg"));
    }
    if (!sizes.isEmpty()) {
      Plot.save(sizes, folders.fresh("paper-sizes.svg"));
    }
    return 0;
  }
}
