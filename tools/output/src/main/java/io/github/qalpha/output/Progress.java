package io.github.qalpha.output;

import java.io.PrintWriter;
import java.io.Writer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** Shows one bar at a time on a terminal and erases it when done; shows nothing elsewhere. */
public final class Progress {
  public static final Progress SILENT = new Progress(new PrintWriter(Writer.nullWriter()), 0);

  /** The launcher sets this when standard error is a terminal, which Java cannot find out. */
  private static final String COLUMNS_PROPERTY = "qalpha.terminal.columns";

  private static final int MAX_COLUMNS = 100;
  private static final int REDRAW_MILLIS = 200;
  private static final long UNKNOWN_TOTAL = -1;

  private final PrintWriter terminal;
  private final int columns;

  Progress(PrintWriter terminal, int columns) {
    this.terminal = terminal;
    this.columns = columns;
  }

  public static Progress on(PrintWriter err) {
    return new Progress(err, Math.min(Integer.getInteger(COLUMNS_PROPERTY, 0), MAX_COLUMNS));
  }

  /** Starts a step of unknown length, which shows the time that it has taken. */
  public Step start(String task) {
    return start(task, UNKNOWN_TOTAL);
  }

  /** Starts a step that takes {@code total} calls to {@link Step#advance}. */
  public Step start(String task, long total) {
    if (columns < 2) {
      return new Step(() -> {}, () -> {});
    }
    ProgressBarBuilder builder =
        new ProgressBarBuilder()
            .setTaskName(Text.printable(task))
            .setInitialMax(total)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(REDRAW_MILLIS)
            .continuousUpdate()
            .hideEta()
            .setConsumer(new DelegatingProgressBarConsumer(this::draw, columns - 1));
    if (total == UNKNOWN_TOTAL) {
      builder.setRenderer(
          (state, width) ->
              Text.format("%s ... %d s", state.getTaskName(), state.getTotalElapsed().toSeconds()));
    }
    ProgressBar bar = builder.build();
    return new Step(
        bar::step,
        () -> {
          bar.close();
          draw("");
        });
  }

  private void draw(String bar) {
    terminal.printf("\r%." + (columns - 1) + "s\033[K", bar).flush();
  }

  /** Runs a step of unknown length, showing the time it has taken. */
  public <T, E extends Exception> T during(String task, Work<T, E> work) throws E {
    Step step = start(task);
    try (step) {
      return work.run();
    }
  }

  /** Work that cannot say how far it is. */
  public interface Work<T, E extends Exception> {
    T run() throws E;
  }

  /** One bar. */
  public record Step(Runnable onAdvance, Runnable onClose) implements AutoCloseable {
    public void advance() {
      onAdvance.run();
    }

    @Override
    public void close() {
      onClose.run();
    }
  }
}
