package io.github.qalpha.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What one invocation left behind. */
record Run(int exitCode, String out, String err) {
  /** Runs the command line in this JVM. */
  static Run qalpha(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        QalphaCommand.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    return new Run(exitCode, out.toString(), err.toString());
  }

  String text() {
    assertThat(exitCode).as(err).isZero();
    return out;
  }

  JsonNode json() {
    return parse(text());
  }

  static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<String> keys(JsonNode object) {
    return object.propertyStream().map(Map.Entry::getKey).toList();
  }

  void assertFailed(int expectedExitCode, String cause) {
    assertThat(err.lines()).singleElement().asString().startsWith("qalpha: ").contains(cause);
    assertThat(exitCode).isEqualTo(expectedExitCode);
    assertThat(out).isEmpty();
  }
}
