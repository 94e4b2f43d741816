package io.github.qalpha.core.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.search.Calibrator.Question;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A span changes the work of a search, and not what it finds. */
class SpanTest {
  private static final int DIMENSIONS = 48;
  private static final int SIZE = 2000;
  private static final int QUERIES = 30;

  private record Searches(List<Double> lastHits, long scanned) {}

  @ParameterizedTest
  @EnumSource
  void oneThatIsTooNarrowCostsAnotherScan(Metric metric) throws IOException {
    Matrix vectors = Samples.rows(0, SIZE, DIMENSIONS);
    CodedVectors coded = CodedVectors.of(Samples.train("auto", metric, vectors), vectors);
    Calibrator segment =
        new Calibrator(
            coded.index(),
            coded.store(),
            slot -> vectors.row(coded.rowOfSlot()[slot]),
            List.of(),
            Workers.SERIAL);

    Searches endless = search(segment, Calibration.NO_SPAN);
    Searches wide = search(segment, 1);
    Searches narrow = search(segment, 0);

    assertThat(wide.lastHits()).isEqualTo(endless.lastHits());
    assertThat(narrow.lastHits()).isEqualTo(endless.lastHits());
    assertThat(wide.scanned()).isEqualTo((long) QUERIES * SIZE);
    assertThat(narrow.scanned()).isGreaterThan(wide.scanned());
  }

  private static Searches search(Calibrator segment, float span) throws IOException {
    Calibration all = Calibration.unmeasured(Float.MAX_VALUE);
    // So sure a search finds the true neighbours, in whatever waves it rescores them.
    float[] margins = new float[Calibration.POINTS];
    Arrays.fill(margins, 5);
    Calibration calibration =
        new Calibration(
            all.gaps(), margins, all.depth(), all.scanned(), span, all.longest(), false, null);
    Matrix queries = Samples.rows(SIZE, SIZE + QUERIES, DIMENSIONS);
    List<Double> lastHits = new ArrayList<>();
    long scanned = 0;
    for (int q = 0; q < QUERIES; q++) {
      Question question = new Question(queries.row(q), new int[0], new int[0]);
      Answering answering = new Answering(segment, question, Effort.DEFAULT);
      answering.search(calibration).run();
      lastHits.add(answering.bar());
      scanned += answering.scanned();
    }
    return new Searches(lastHits, scanned);
  }
}
