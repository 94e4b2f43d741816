package io.github.qalpha.input.source;

import java.io.IOException;

/** Numbers the rows of one pass over a file, checks that they are alike, and hands them on. */
public final class RowStream {
  private final Source.Visitor visitor;
  private int dimensions;
  private long row;
  private boolean done;

  /** With 0 dimensions, the first row sets them. */
  RowStream(int dimensions, Source.Visitor visitor) {
    this.dimensions = dimensions;
    this.visitor = visitor;
  }

  public void add(float[] vector) throws IOException {
    if (vector.length == 0) {
      throw missingVector();
    }
    if (vector.length > Limits.DIMENSIONS) {
      throw Limits.tooManyValues();
    }
    if (dimensions == 0) {
      dimensions = vector.length;
    } else if (vector.length != dimensions) {
      throw Fault.of(
          "it has %d values, but the rows before it have %d; all rows need the same",
          vector.length, dimensions);
    }
    done = visitor.accept(row, vector) == Source.END;
    row++;
  }

  public static Fault missingVector() {
    return new Fault("its vector is missing; remove the rows that have none");
  }

  /** The number of the row that is being read. */
  public long row() {
    return row;
  }

  /** Whether the pass should stop. */
  public boolean done() {
    return done;
  }

  int dimensions() {
    return dimensions;
  }
}
