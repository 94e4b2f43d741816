package io.github.qalpha.cli;

import io.github.qalpha.output.Json;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command that computes one result, then prints it as text or as JSON. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
abstract class Subcommand<R extends Record> implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  abstract R run(Progress progress) throws IOException;

  abstract String text(R result);

  /** For further output, whose failure must not cost the user the printed result. */
  void afterPrinting(R result) throws IOException {}

  @Override
  public final Integer call() throws IOException {
    R result = run(Progress.on(spec.commandLine().getErr()));
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? Json.of(result) + "\n" : text(result));
    out.flush();
    afterPrinting(result);
    if (out.checkError() || System.out.checkError()) {
      throw new IOException("could not write the result to standard output");
    }
    return 0;
  }

  /** Goes to standard error, so that it does not disturb JSON. */
  final void note(String message) {
    spec.commandLine().getErr().println("qalpha: " + Text.printable(message));
    spec.commandLine().getErr().flush();
  }

  /** Null stands for a flag that was not given. */
  final void checkRange(String flag, @Nullable Integer value, int most) {
    if (value != null && (value < 1 || value > most)) {
      throw wrongArguments(flag + " must be from 1 to " + most + ", not " + value);
    }
  }

  final ParameterException wrongArguments(String cause) {
    return new ParameterException(spec.commandLine(), cause);
  }
}
