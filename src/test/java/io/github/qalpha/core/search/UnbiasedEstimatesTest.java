package io.github.qalpha.core.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.NearestRows;
import io.github.qalpha.core.math.Ranked;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class UnbiasedEstimatesTest {
  private static final int K = 10;
  private static final Matrix VECTORS = Samples.rows(0, 8000, 384);
  private static final Matrix QUERIES = Samples.rows(8000, 8200, 384);
  private static final CodedVectors SEGMENT = CodedVectors.trained("auto", VECTORS);

  /** The true neighbours that are not among half as many again of the best estimates. */
  private static long missed(boolean fromCodes) throws IOException {
    int[] nearest = NearestRows.byDistance(VECTORS).findSeveral(QUERIES, K);
    int layers = SEGMENT.index().model().quantizer().m();
    long missed = 0;
    for (int query = 0; query < QUERIES.rows(); query++) {
      List<Integer> best =
          Arrays.stream(SEGMENT.scanAll(QUERIES.row(query), layers, fromCodes), 0, 3 * K / 2)
              .mapToObj(entry -> SEGMENT.ordinal(Ranked.index(entry)))
              .toList();
      missed +=
          Arrays.stream(nearest, query * K, (query + 1) * K)
              .filter(ordinal -> !best.contains(ordinal))
              .count();
    }
    return missed;
  }

  @Test
  void theyMissFewerNeighboursThanTheDecodedVectorsDo() throws IOException {
    assertThat(missed(false)).isLessThan(missed(true) * 9 / 10);
  }
}
