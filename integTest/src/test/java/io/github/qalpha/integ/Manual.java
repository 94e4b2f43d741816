package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** A piece of a page under {@code docs}, whose {@code curl} examples can be run. */
record Manual(String text) {
  private static final Pattern SHELL_BLOCK = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL);
  private static final String STRICT_CURL =
      "curl() { command curl --silent --show-error --fail-with-body --noproxy '*' \"$@\"; }\n";

  static Manual page(String name) throws IOException {
    return new Manual(Files.readString(Cluster.PROJECT.resolve("docs").resolve(name)));
  }

  Manual section(String heading) {
    int start = text.indexOf("\n## " + heading + "\n");
    assertThat(start).as("position of the section %s", heading).isPositive();
    int end = text.indexOf("\n## ", start + 1);
    return new Manual(text.substring(start, end < 0 ? text.length() : end));
  }

  /** The same text about another index. */
  Manual about(Index index) {
    return new Manual(text.replace("articles", index.name()));
  }

  List<String> examples() {
    return SHELL_BLOCK
        .matcher(text)
        .results()
        .map(block -> block.group(1))
        .filter(block -> block.contains("curl "))
        .toList();
  }

  /** Runs the examples in order, demands that each succeeds, and returns what they printed. */
  String run(Rest node) throws IOException, InterruptedException {
    assertThat(examples()).isNotEmpty();
    StringBuilder printed = new StringBuilder();
    for (String example : examples()) {
      ProcessBuilder shell =
          new ProcessBuilder("bash", "-euo", "pipefail", "-c", STRICT_CURL + example);
      shell.environment().put("ES", node.uri().toString());
      Process process = shell.redirectErrorStream(true).start();
      String output = String.join("\n", process.inputReader().lines().toList());
      assertThat(process.waitFor()).as("%s%nprinted %s", example, output).isZero();
      assertThat(output).doesNotContainPattern("\"errors\" ?: ?true|\"failed\" ?: ?[1-9]");
      printed.append(output);
    }
    return printed.toString();
  }
}
