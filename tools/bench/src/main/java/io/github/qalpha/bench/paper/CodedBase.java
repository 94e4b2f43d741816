package io.github.qalpha.bench.paper;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodeStore;
import io.github.qalpha.core.search.CodeRanking;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.harness.CpuClock;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/** A base that is coded as a segment would be, but in memory, so that only the scan is timed. */
final class CodedBase {
  private final Split split;
  private final CodeIndex index;
  private final byte[] blocks;
  private final int[] rowOfSlot;
  private final double error;
  private final double learnSeconds;
  private final double encodeSeconds;

  /** A search's accuracy, and its CPU seconds for all queries. */
  record Timed(Outcome outcome, double seconds) {}

  CodedBase(Split split, String optionString) {
    this.split = split;
    Options options = Options.parse(optionString);
    Matrix learn = split.learn();
    double start = CpuClock.threadSeconds();
    Model model =
        new ModelTrainer(
                VectorSource.of(learn.rows(), learn.columns(), learn::row),
                new Recipe(options, learn.columns()),
                Workers.SERIAL)
            .train(Metric.EUCLIDEAN);
    learnSeconds = CpuClock.threadSeconds() - start;

    CodeLayout format = model.codeLayout();
    int perList = options.has(Key.PRUNE) ? format.k() : 1;
    ModelEncoder encoder = new ModelEncoder(model);
    byte[] records = new byte[split.base().size() * format.bytes()];
    int[] cellOfRow = new int[split.base().size()];
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    split.forEachChunk(
        (first, chunk) -> {
          Coded coded = encoder.encode(model.space().centering().apply(chunk), Workers.SERIAL);
          System.arraycopy(
              encoder.packedCodes(coded),
              0,
              records,
              first * format.bytes(),
              chunk.rows() * format.bytes());
          for (int row = 0; row < chunk.rows(); row++) {
            cellOfRow[first + row] =
                coded.lists()[row] * perList + coded.codes().atom(row, 0) % perList;
            errors.accept(coded.errors()[row]);
          }
        });
    encodeSeconds = CpuClock.threadSeconds() - start - learnSeconds;
    error = errors.getAverage() * Math.pow(model.space().centering().scale(), 2);

    Grouping sorted = Grouping.of(cellOfRow, model.lists() * perList);
    Cells cells = new Cells(perList, sorted.starts());
    rowOfSlot = sorted.items();
    index = new CodeIndex(model, cells, new int[0]);
    blocks = new byte[records.length];
    for (int slot = 0; slot < rowOfSlot.length; slot++) {
      int cell = cellOfRow[rowOfSlot[slot]];
      int block = cells.blockStart(cell, slot);
      for (int column = 0; column < format.bytes(); column++) {
        blocks[block * format.bytes() + column * cells.blockWidth(cell, block) + slot - block] =
            records[rowOfSlot[slot] * format.bytes() + column];
      }
    }
  }

  int bytes() {
    return index.model().codeLayout().bytes();
  }

  double learnSeconds() {
    return learnSeconds;
  }

  double encodeSeconds() {
    return encodeSeconds;
  }

  /** Takes the search keys of an option string. */
  Timed search(String keys) throws IOException {
    Options options = Options.parse(keys);
    SearchParameters parameters =
        SearchParameters.of(SearchOptions.of(options), SearchOptions.NONE);
    CodeStore store =
        (position, into, length) -> System.arraycopy(blocks, (int) position, into, 0, length);
    int[] ranks = new int[split.queries().rows()];
    double start = CpuClock.threadSeconds();
    for (int q = 0; q < ranks.length; q++) {
      long[] slots =
          CodeRanking.of(index, store, split.queries().row(q), parameters, Outcome.MAX_R);
      int wanted = split.nearest()[q];
      ranks[q] =
          IntStream.range(0, slots.length)
              .filter(i -> rowOfSlot[Ranked.index(slots[i])] == wanted)
              .findFirst()
              .orElse(Integer.MAX_VALUE);
    }
    return new Timed(new Outcome(error, ranks), CpuClock.threadSeconds() - start);
  }
}
