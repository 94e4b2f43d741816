package io.github.qalpha.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ProgressTest {
  private final StringWriter screen = new StringWriter();

  @Test
  @Timeout(300)
  void drawsWithinTheTerminalThenErases() throws InterruptedException {
    try (Progress.Step step = new Progress(new PrintWriter(screen), 60).start("Reading", 2)) {
      step.advance();
      while (!screen.toString().contains("50%")) {
        Thread.sleep(20);
      }
    }
    assertThat(screen.toString()).contains("Reading").endsWith("\r\033[K").doesNotContain("\n");
    assertThat(screen.toString().replace("\033[K", "").lines()).allMatch(bar -> bar.length() < 60);
  }

  @Test
  void isSilentWithoutATerminal() {
    assertThat(Progress.on(new PrintWriter(screen)).during("Training", () -> 7)).isEqualTo(7);
    assertThat(screen.toString()).isEmpty();
  }
}
