package io.github.qalpha.cli;

import io.github.qalpha.input.InvalidInputException;
import io.github.qalpha.output.Bytes;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.IExecutionStrategy;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Turns each foreseeable failure into one line and an exit code. Only a bug gets a stack trace. */
final class Failures
    implements IExecutionStrategy, IParameterExceptionHandler, IExecutionExceptionHandler {
  private static final int FAILED = 1;
  private static final int WRONG_ARGUMENTS = 2;
  private static final int INVALID_INPUT = 3;

  @Override
  public int execute(ParseResult parsed) {
    CommandLine command = parsed.commandSpec().commandLine();
    if (parsed.originalArgs().isEmpty()) {
      command.usage(command.getErr());
      return WRONG_ARGUMENTS;
    }
    try {
      return new CommandLine.RunLast().execute(parsed);
    } catch (OutOfMemoryError e) {
      return outOfMemory(command);
    }
  }

  @Override
  public int handleParseException(ParameterException e, String[] args) {
    CommandLine command = e.getCommandLine();
    String help = " (see '" + command.getCommandSpec().qualifiedName() + " --help')";
    return report(command, e.getMessage() + help, WRONG_ARGUMENTS);
  }

  @Override
  public int handleExecutionException(Exception e, CommandLine command, ParseResult parsed)
      throws Exception {
    // Lucene wraps what closed its IndexWriter, a full disk or heap included.
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return outOfMemory(command);
      }
      if (String.valueOf(cause.getMessage()).startsWith("Fontconfig head")) {
        return report(
            command,
            "Java needs a font to draw the report; install fontconfig and one font",
            FAILED);
      }
      if (cause instanceof IOException io) {
        return report(
            command, describe(io), io instanceof InvalidInputException ? INVALID_INPUT : FAILED);
      }
    }
    throw e;
  }

  private static String describe(IOException e) {
    if (e instanceof AccessDeniedException) {
      return e.getMessage() + ": permission denied";
    }
    if (e instanceof NoSuchFileException) {
      return e.getMessage() + ": no such file or folder";
    }
    return e.getMessage() == null ? e.toString() : e.getMessage();
  }

  private static int outOfMemory(CommandLine command) {
    return report(
        command,
        "out of memory with a heap of %s; lower --sample, or raise -Xmx in QALPHA_JAVA_OPTS"
            .formatted(new Bytes(Runtime.getRuntime().maxMemory())),
        FAILED);
  }

  private static int report(CommandLine command, String message, int exitCode) {
    command.getErr().println("qalpha: " + Text.printable(message));
    command.getErr().flush();
    return exitCode;
  }
}
