package io.github.qalpha.cli;

import static io.github.qalpha.cli.Run.qalpha;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class HelpTest {
  @ParameterizedTest
  @ValueSource(strings = {"demo", "eval", "train", "inspect"})
  void helpHasExamplesThatParse(String command) {
    String help = qalpha(command, "--help").text();
    assertThat(help).contains("--json", "Exit codes:");
    List<String> examples = help.substring(help.indexOf("Examples:")).lines().skip(1).toList();
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      String[] arguments = example.replace("  qalpha ", "").split(" ");
      assertThat(QalphaCommand.commandLine().parseArgs(arguments).subcommand().commandSpec().name())
          .isEqualTo(command);
    }
  }

  @Test
  void theManualNamesEveryFlag() throws IOException {
    String manual =
        Files.readString(Path.of("../../docs/cli.md"))
            + Files.readString(Path.of("../../docs/input.md"));
    for (CommandLine command : QalphaCommand.commandLine().getSubcommands().values()) {
      for (OptionSpec option : command.getCommandSpec().options()) {
        assertThat(manual).contains("`" + option.longestName());
      }
    }
  }

  @Test
  void aMissingOrUnknownCommandIsAUsageError() {
    Run bare = qalpha();
    assertThat(bare.exitCode()).isEqualTo(2);
    assertThat(bare.err()).contains("demo", "eval", "train", "inspect");
    qalpha("evaluate").assertFailed(2, "'evaluate'");
    qalpha("eval").assertFailed(2, "'FILE' (see 'qalpha eval --help')");
  }
}
