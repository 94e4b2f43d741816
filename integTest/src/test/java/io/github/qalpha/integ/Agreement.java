package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.assertj.core.data.Percentage;

/** Compares an index with a twin whose stock {@code flat} fields are searched exactly. */
record Agreement(Index qalpha, Index exact) {
  /** Demands as many hits, the same scores for the same documents, and most of the documents. */
  void check(List<float[]> queries, Function<float[], String> search) {
    int expected = 0;
    int found = 0;
    for (float[] query : queries) {
      Map<Integer, Float> truth = exact.hits(search.apply(query));
      Map<Integer, Float> hits = qalpha.hits(search.apply(query));
      assertThat(hits).hasSameSizeAs(truth);
      expected += truth.size();
      for (Map.Entry<Integer, Float> hit : truth.entrySet()) {
        if (hits.containsKey(hit.getKey())) {
          found++;
          assertThat(hits.get(hit.getKey()))
              .isCloseTo(hit.getValue(), Percentage.withPercentage(0.01));
        }
      }
    }
    assertThat(expected).isPositive();
    assertThat((double) found / expected).as("recall").isGreaterThanOrEqualTo(0.9);
  }
}
