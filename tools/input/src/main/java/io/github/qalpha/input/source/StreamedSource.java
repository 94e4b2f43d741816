package io.github.qalpha.input.source;

import java.io.IOException;

/** A format that can only be read from its start. Each visit reads it again, and keeps nothing. */
public record StreamedSource(Pass pass, long rows, int dimensions) implements Source {
  /** Reads the file from its start, until it ends or the stream is done. */
  public interface Pass {
    void run(RowStream rows) throws IOException;
  }

  /** For a file that does not state its shape: a first pass finds it. */
  public static StreamedSource counting(Pass pass) throws IOException {
    RowStream all = new RowStream(0, (row, vector) -> row + 1);
    pass.run(all);
    if (all.row() == 0) {
      throw Fault.noVectors();
    }
    return new StreamedSource(pass, all.row(), all.dimensions());
  }

  /** For a file that states only its number of rows. */
  public static StreamedSource ofRows(Pass pass, long rows) throws IOException {
    RowStream first = new RowStream(0, (row, vector) -> END);
    pass.run(first);
    if (first.row() == 0) {
      throw Fault.truncated().at(0);
    }
    return new StreamedSource(pass, rows, first.dimensions());
  }

  @Override
  public void visit(long first, Visitor visitor) throws IOException {
    RowStream stream =
        new RowStream(
            dimensions, (row, vector) -> visitor.accept(row, vector) < rows ? row + 1 : END);
    pass.run(stream);
    if (!stream.done()) {
      throw Fault.truncated().at(stream.row());
    }
  }
}
