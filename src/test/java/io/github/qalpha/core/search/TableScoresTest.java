package io.github.qalpha.core.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A scan's score is the similarity to the decoded vector, up to one constant for each query. */
class TableScoresTest {
  private static final int DIMENSIONS = 30;
  private static final int SIZE = 400;

  private static final List<String> METHODS =
      List.of(
          "auto",
          "auto,axes=12",
          "auto,imi=4",
          "pq,m=15,k=16",
          "pq,m=15,k=16,p=1",
          "pq,m=4,k=32,p=16",
          "pq,m=4,k=32,p=16,train=paper",
          "pq,m=7,k=256,rotate=pca",
          "pq,m=4,k=32,p=1",
          "opq,m=4,k=32,p=16",
          "opq,m=4,k=32,p=16,train=paper",
          "opq,m=4,k=32,p=1",
          "rvq",
          "rvq,m=21,k=16,weights=shared,imi=3",
          "rvq,m=4,k=32,p=16",
          "rvq,m=4,k=32,p=16,train=paper,lists=1",
          "rvq,m=4,k=32,p=1,imi=3");

  static Stream<Arguments> methodsAndMetrics() {
    return METHODS.stream()
        .flatMap(
            method -> Arrays.stream(Metric.values()).map(metric -> Arguments.of(method, metric)));
  }

  /** Vectors of unequal lengths around a mean. */
  private static Matrix vectors(int from, int to) {
    Matrix vectors = Samples.rows(from, to, DIMENSIONS);
    for (int row = 0; row < vectors.rows(); row++) {
      vectors.set(row, 0, vectors.get(row, 0) + 0.2f);
      vectors.scale(row, 3 + row % 4);
    }
    return vectors;
  }

  @ParameterizedTest
  @MethodSource("methodsAndMetrics")
  void withExactNormsToRounding(String method, Metric metric) throws IOException {
    assertThat(worstDeviation(method + ",norm=exact", metric, Integer.MAX_VALUE))
        .isLessThan(method.contains("axes") ? 0.02 : 1e-3);
  }

  @ParameterizedTest
  @EnumSource
  void onTheFirstLayersAlone(Metric metric) throws IOException {
    assertThat(worstDeviation("rvq,m=5,k=32,p=16", metric, 2)).isLessThan(1e-3);
  }

  @ParameterizedTest
  @MethodSource("methodsAndMetrics")
  void withStoredNormsToTheirPrecision(String method, Metric metric) throws IOException {
    boolean byteTable = method.matches("auto.*|rvq|.*k=16,(p=1|weights).*");
    assertThat(worstDeviation(method + ",norm=float", metric, Integer.MAX_VALUE))
        .isLessThan(byteTable ? 0.35 : method.contains("axes") ? 0.02 : 1e-3);
    assertThat(worstDeviation(method + ",norm=byte", metric, Integer.MAX_VALUE)).isLessThan(0.35);
  }

  /** In standard deviations of the true scores. */
  private static double worstDeviation(String options, Metric metric, int layers)
      throws IOException {
    Matrix vectors = vectors(0, SIZE);
    Model model = Samples.train(options, metric, vectors);
    CodedVectors segment = CodedVectors.of(model, vectors);
    Matrix queries = vectors(SIZE, SIZE + 10);
    double worst = 0;
    for (int q = 0; q < queries.rows(); q++) {
      long[] ranked =
          segment.scanAll(queries.row(q), Math.min(layers, model.quantizer().m()), true);
      assertThat(ranked).hasSize(SIZE);
      double[] expected = new double[SIZE];
      double[] differences = new double[SIZE];
      for (int i = 0; i < SIZE; i++) {
        int row = segment.entryOfSlot()[Ranked.index(ranked[i])];
        expected[i] =
            similarity(model, queries.row(q), segment.coded(), row, layers, segment.centered());
        differences[i] = Ranked.score(ranked[i]) - expected[i];
      }
      DoubleSummaryStatistics range = Arrays.stream(differences).summaryStatistics();
      worst = Math.max(worst, (range.getMax() - range.getMin()) / 2 / deviation(expected));
    }
    return worst;
  }

  /** In the scan's units, which are those of centered vectors. */
  private static double similarity(
      Model model, float[] query, Coded coded, int row, int layers, Matrix centered) {
    Centering centering = model.space().centering();
    int m = Math.min(layers, model.quantizer().m());
    boolean storedNorm = m == model.quantizer().m() && model.norms().storage() != NormStorage.EXACT;
    if (model.space().metric() == Metric.COSINE && !storedNorm) {
      Matrix pair =
          Matrix.of(List.of(query, model.decode(coded.lists()[row], coded.codes(), row, m)))
              .directions();
      return pair.dot(0, pair, 1) / Math.pow(centering.scale(), 2);
    }
    // With a stored norm, a cosine is ranked by the distance from the unit query.
    float[] rotated = new float[model.quantizer().dimensions()];
    model.space().partition().addCentroid(coded.lists()[row], 1, rotated, 0);
    model.quantizer().addTo(coded.codes(), row, m, 1, rotated, 0);
    Matrix rows =
        Matrix.of(
            List.of(
                centering.query(query),
                model.space().rotation().undo(rotated),
                model.space().rotation().undo(model.space().meanDirection()),
                centered.row(row)));
    if (model.space().metric() != Metric.INNER_PRODUCT) {
      return rows.dot(0, rows, 1) - rows.squaredNorm(1) / 2;
    }
    // The stored term makes an inner product exact along the mean.
    return rows.dot(0, rows, 1)
        + (storedNorm ? rows.dot(0, rows, 2) * (rows.dot(3, rows, 2) - rows.dot(1, rows, 2)) : 0);
  }

  private static double deviation(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return Math.sqrt(
        Arrays.stream(values).map(value -> Math.pow(value - mean, 2)).average().orElseThrow());
  }
}
