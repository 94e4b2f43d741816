package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import co.elastic.clients.elasticsearch.ElasticsearchClient;
import co.elastic.clients.elasticsearch._types.Refresh;
import co.elastic.clients.elasticsearch._types.query_dsl.Query;
import co.elastic.clients.elasticsearch.core.BulkRequest;
import co.elastic.clients.elasticsearch.core.search.Hit;
import co.elastic.clients.json.JsonData;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A whole job through Elastic's own client. */
class JavaClientIT extends NodeTestCase {
  private static final String INDEX = "through-client";
  private static final int SIZE = 1500;

  private static List<Float> boxed(float[] vector) {
    return IntStream.range(0, vector.length).mapToObj(i -> vector[i]).toList();
  }

  @Test
  void createsLoadsAndSearches() throws IOException {
    try (ElasticsearchClient client = ElasticsearchClient.of(config -> config.host(rest().uri()))) {
      client
          .indices()
          .create(
              index ->
                  index
                      .index(INDEX)
                      .settings(s -> s.otherSettings("index.qalpha.enabled", JsonData.of(true)))
                      .mappings(m -> m.properties("v", v -> v.denseVector(d -> d.dims(384)))));
      BulkRequest.Builder bulk = new BulkRequest.Builder().index(INDEX).refresh(Refresh.True);
      for (int row = 0; row < SIZE; row++) {
        String id = Integer.toString(row);
        Map<String, Object> document = Map.of("v", Vectors.ROWS.get(row), "odd", row % 2 == 1);
        bulk.operations(operation -> operation.index(i -> i.id(id).document(document)));
      }
      assertThat(client.bulk(bulk.build()).errors()).isFalse();
      client.indices().forcemerge(merge -> merge.index(INDEX).maxNumSegments(1L));
      client.indices().refresh(refresh -> refresh.index(INDEX));
      assertThat(index(INDEX).segments("v", "trained")).isEqualTo(1);

      float[] query = Vectors.QUERIES.getFirst();
      assertThat(search(client, query, Query.of(q -> q.matchAll(all -> all))))
          .isEqualTo(Vectors.nearest(query, row -> row < SIZE));
      assertThat(search(client, query, Query.of(q -> q.term(t -> t.field("odd").value(true)))))
          .isEqualTo(Vectors.nearest(query, row -> row < SIZE && row % 2 == 1));
    }
  }

  private static List<Integer> search(ElasticsearchClient client, float[] query, Query filter)
      throws IOException {
    return client
        .search(
            search ->
                search
                    .index(INDEX)
                    .knn(knn -> knn.field("v").k(10).queryVector(boxed(query)).filter(filter))
                    .ext("qalpha", JsonData.of(Map.of("recall", 0.999))),
            Void.class)
        .hits()
        .hits()
        .stream()
        .map(Hit::id)
        .map(Integer::valueOf)
        .toList();
  }
}
