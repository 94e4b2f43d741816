package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Scores.sameHitsAs;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The format beside other things that an index can be set up for or put through. */
class IndexFeaturesIT extends NodeTestCase {
  private static final int SIZE = 2000;
  private static final String TRAINED = ENABLED + ",'index.qalpha.options':'min=100'";

  private void assertSearchable(Index index) {
    assertThat(index.count()).isEqualTo(SIZE);
    assertThat(index.segments("v", "trained")).isPositive();
    assertThat(index.recall(row -> row < SIZE)).isGreaterThanOrEqualTo(0.95);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'index.mode':'vectordb_document'",
        "'index.sort.field':'row','index.sort.order':'desc'",
        "'index.store.type':'niofs','index.mapping.exclude_source_vectors':false"
      })
  void worksWith(String settings) {
    Index index =
        index("special").create(TRAINED + "," + settings, Index.VECTOR + ",'row':{'type':'long'}");
    try {
      assertSearchable(index.load(0, SIZE / 2).load(SIZE / 2, SIZE).forceMerge(1));
    } finally {
      rest().delete(index.path(""));
    }
  }

  @Test
  void survivesASplit() {
    index("whole").create(TRAINED, Index.VECTOR).load(0, SIZE).update("'index.blocks.write':true");
    rest()
        .post(
            "/whole/_split/halves",
            "{'settings':{'index.number_of_shards':2,'index.number_of_replicas':0}}");
    rest().awaitGreen();
    assertSearchable(index("halves"));
  }

  @Test
  void reportsASegmentWhoseCodesCannotReachTheTarget() {
    // Places in three cities, in metres from the centre of the Earth.
    double[][] cities = {
      {4.2e6, 1.7e5, 4.78e6}, {1.33e6, -4.65e6, 4.14e6}, {-3.96e6, 3.35e6, 3.7e6}
    };
    Random random = new Random(1);
    IntFunction<String> point =
        id ->
            Arrays.stream(cities[id % 3])
                .mapToObj(centre -> Float.toString((float) (centre + 700 * random.nextGaussian())))
                .collect(joining(",", "{'v':[", "]}"));
    Index index =
        index("clustered")
            .create(TRAINED, "'v':{'type':'dense_vector','dims':3,'similarity':'l2_norm'}")
            .load(0, 9000, point);
    assertThat(index.segments("v", "trained")).isOne();
    assertThat(index.segments("v", "below_target")).isOne();
  }

  @Test
  void newSearchOptionsReachCachedSearches() {
    Index index =
        index("cached")
            .create(TRAINED + ",'index.qalpha.search_options':'rescore=off'", Index.VECTOR)
            .load(0, SIZE);
    String search =
        "{'query':{'knn':{%s,'rescore_vector':{'oversample':0}}}}"
            .formatted(Index.knn(Vectors.QUERIES.getFirst()));
    Function<Boolean, Map<Integer, Float>> hits =
        cached -> Index.hitsOf(rest().post("/cached/_search?request_cache=" + cached, search));
    Map<Integer, Float> estimated = hits.apply(true);
    assertThat(hits.apply(true)).is(sameHitsAs(estimated));
    assertThat(rest().get("/cached/_stats/request_cache").findValue("hit_count").asInt()).isOne();

    index.update("'index.qalpha.search_options':null");
    assertThat(hits.apply(true)).is(sameHitsAs(hits.apply(false))).isNot(sameHitsAs(estimated));
  }

  @Test
  void closingAnIndexAbortsItsTraining() throws InterruptedException {
    Index index = index("closing").create(TRAINED, Index.VECTOR);
    SlowMerge.begin(index.load(0, SIZE / 2).load(SIZE / 2, SIZE), cluster.master());
    rest().post("/closing/_close?timeout=15m", "");
    rest().post("/closing/_open?timeout=15m", "");
    rest().awaitGreen();
    assertThat(index.segments("v", "outdated")).isEqualTo(2);
    assertSearchable(index);
  }
}
