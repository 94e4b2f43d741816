package io.github.qalpha.bench.kernels;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.core.kernel.Kernels;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs {@link KernelBenchmark}. */
@Command(name = "kernels", description = "JMH benchmarks of the kernels.")
public final class KernelsCommand implements Callable<Integer> {
  @Parameters(arity = "0..1", paramLabel = "PREFIX", description = "Only benchmarks that begin so.")
  private String prefix = "";

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException, RunnerException {
    String pattern = KernelBenchmark.class.getName() + "." + prefix;
    Table table = new Table("Kernels: " + Kernels.BEST.name(), "Benchmark", "ns");
    for (RunResult result : new Runner(new OptionsBuilder().include(pattern).build()).run()) {
      table.row(result.getPrimaryResult().getLabel(), result.getPrimaryResult().getScore());
    }
    table.printAndAppendTo(folders.fresh("kernels.md"));
    return 0;
  }
}
