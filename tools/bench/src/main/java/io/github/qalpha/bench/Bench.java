package io.github.qalpha.bench;

import io.github.qalpha.bench.paper.PaperCommand;
import io.github.qalpha.bench.peers.NativeKernels;
import io.github.qalpha.bench.peers.PeersCommand;
import io.github.qalpha.bench.peers.ScaleCommand;
import io.github.qalpha.bench.rest.RestCommand;
import java.io.IOException;
import java.nio.file.FileSystemException;
import org.elasticsearch.common.logging.LogConfigurator;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The benchmarks' command line. */
@Command(
    name = "bench/run",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {RestCommand.class, PeersCommand.class, ScaleCommand.class, PaperCommand.class})
public final class Bench {
  private Bench() {}

  public static void main(String[] args) {
    System.exit(run(args));
  }

  static int run(String... args) {
    // Lucene loads Elasticsearch's formats along with all others, and they need their logger.
    LogConfigurator.configureESLogging();
    NativeKernels.locate(Folders.project());
    return new CommandLine(new Bench())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (!(failure instanceof IOException
                  || failure instanceof IllegalArgumentException)) {
                throw failure;
              }
              // The message of a file system's exception is a bare path.
              Object cause =
                  failure instanceof FileSystemException ? failure : failure.getMessage();
              command.getErr().println("bench/run: " + cause);
              return 1;
            })
        .execute(args);
  }
}
