package io.github.qalpha.core.math;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Draws fresh samples from more rows than the heap may hold. */
public interface RowSampler {
  int rows();

  int columns();

  /** Passes up to {@code count} rows, and at least one, in batches that the consumer may change. */
  void stream(int count, Consumer<Matrix> consumer);

  /** Up to {@code count} rows, and at least one. */
  default Matrix draw(int count) {
    Matrix sample = Matrix.zeros(Math.min(count, rows()), columns());
    int[] filled = {0};
    stream(
        count,
        batch -> {
          for (int row = 0; row < batch.rows(); row++) {
            batch.copyRow(row, sample, filled[0]++);
          }
        });
    // Repeating rows in place of those left out saves a second copy of the sample.
    for (int row = filled[0]; row < sample.rows(); row++) {
      sample.copyRow(row - filled[0], sample, row);
    }
    return sample;
  }

  /** The same samples, with {@code change} applied to each batch. */
  default RowSampler map(int newColumns, UnaryOperator<Matrix> change) {
    RowSampler source = this;
    return new RowSampler() {
      @Override
      public int rows() {
        return source.rows();
      }

      @Override
      public int columns() {
        return newColumns;
      }

      @Override
      public void stream(int count, Consumer<Matrix> consumer) {
        source.stream(count, batch -> consumer.accept(change.apply(batch)));
      }
    };
  }

  /** Draws from rows that are in memory. */
  static RowSampler of(Matrix all, Random random) {
    return new RowSampler() {
      @Override
      public int rows() {
        return all.rows();
      }

      @Override
      public int columns() {
        return all.columns();
      }

      @Override
      public void stream(int count, Consumer<Matrix> consumer) {
        int[] chosen = Sampling.spread(all.rows(), count, random);
        for (int from = 0; from < chosen.length; from += 512) {
          consumer.accept(
              all.select(Arrays.copyOfRange(chosen, from, Math.min(chosen.length, from + 512))));
        }
      }
    };
  }

  default RowSampler columns(int from, int to) {
    return map(to - from, batch -> batch.columns(from, to));
  }
}
