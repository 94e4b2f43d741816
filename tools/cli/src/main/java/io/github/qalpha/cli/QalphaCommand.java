package io.github.qalpha.cli;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.Similarity;
import java.util.List;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.lucene.util.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The entry point. */
@Command(
    name = "qalpha",
    description = "Vector search on quantized sparse codes, for Lucene and Elasticsearch.",
    subcommands = {DemoCommand.class, EvalCommand.class, TrainCommand.class, InspectCommand.class},
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = QalphaCommand.Versions.class,
    parameterListHeading = "%n",
    commandListHeading = "%nCommands:%n",
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 96,
    synopsisSubcommandLabel = "COMMAND",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Success",
      "1:The run failed: memory, disk, the Elasticsearch node, or a bug",
      "2:Wrong arguments",
      "3:An input is missing, damaged or unsuitable"
    },
    footerHeading = "%nExamples:%n",
    footer = {"  qalpha demo", "  qalpha eval embeddings.npy", "  qalpha eval --help"})
public final class QalphaCommand {
  private QalphaCommand() {}

  public static void main(String[] args) {
    // Lucene greets at INFO; warnings, such as the fall back to scalar kernels, still show.
    Logger.getLogger("").setLevel(Level.WARNING);
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    Failures failures = new Failures();
    return new CommandLine(new QalphaCommand())
        .setExpandAtFiles(false)
        .registerConverter(QalphaOptions.class, QalphaCommand::parseOptions)
        .registerConverter(Similarity.class, QalphaCommand::parseSimilarity)
        .setExecutionStrategy(failures)
        .setParameterExceptionHandler(failures)
        .setExecutionExceptionHandler(failures);
  }

  private static QalphaOptions parseOptions(String options) {
    try {
      return QalphaOptions.parse(options);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  private static Similarity parseSimilarity(String name) {
    return Similarity.named(name)
        .orElseThrow(
            () ->
                new TypeConversionException(
                    "'%s' is not one of %s".formatted(name, List.of(Similarity.values()))));
  }

  static final class Versions implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = QalphaCommand.class.getPackage().getImplementationVersion();
      return new String[] {
        "qalpha %s (Lucene %s, Java %s)"
            .formatted(
                Objects.requireNonNullElse(version, "unpackaged"),
                Version.LATEST,
                Runtime.version())
      };
    }
  }
}
