package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each element type with each similarity scores and reads back as a stock field does. */
class ElementTypesIT extends NodeTestCase {
  private static final int DIMENSIONS = 48;
  private static final int SIZE = 1500;
  private static final String TRAINED = Index.ENABLED + ",'index.qalpha.options':'min=1'";
  private static final List<Field> FIELDS =
      Stream.of("float", "bfloat16", "byte")
          .flatMap(
              element ->
                  Stream.of("l2_norm", "cosine", "dot_product", "max_inner_product")
                      .map(similarity -> new Field(element, similarity)))
          .toList();

  record Field(String element, String similarity) {
    String name() {
      return element + "_" + similarity;
    }

    String mapping(String extra) {
      return "'%s':{'type':'dense_vector','dims':%d,'element_type':'%s','similarity':'%s'%s}"
          .formatted(name(), DIMENSIONS, element, similarity, extra);
    }

    /** The start of a sample vector, with a length that varies where the field allows it. */
    String json(float[] sample) {
      double squares = IntStream.range(0, DIMENSIONS).mapToDouble(d -> sample[d] * sample[d]).sum();
      float length = similarity.equals("dot_product") ? 1 : 1.5f + sample[DIMENSIONS] * 4;
      return IntStream.range(0, DIMENSIONS)
          .mapToObj(d -> element((float) (sample[d] * length / Math.sqrt(squares))))
          .collect(joining(",", "[", "]"));
    }

    private String element(float value) {
      return element.equals("byte")
          ? Integer.toString(Math.clamp(Math.round(value * 120), -128, 127))
          : Float.toString(value);
    }
  }

  private final Index qalpha = new Index(this::rest, "qalpha");
  private final Index exact = new Index(this::rest, "exact");

  private static String document(int row) {
    return FIELDS.stream()
        .map(field -> "'" + field.name() + "':" + field.json(Vectors.ROWS.get(row)))
        .collect(joining(",", "{", "}"));
  }

  private static String properties(String extra) {
    return FIELDS.stream().map(field -> field.mapping(extra)).collect(joining(","));
  }

  @BeforeAll
  void load() {
    qalpha.create(TRAINED, properties(""));
    exact.create(Index.STOCK, properties(",'index_options':{'type':'flat'}"));
    qalpha.load(0, SIZE, ElementTypesIT::document);
    exact.load(0, SIZE, ElementTypesIT::document);
  }

  @ParameterizedTest
  @FieldSource("FIELDS")
  void scoresMatchAnExactField(Field field) {
    assertThat(qalpha.segments(field.name(), "trained")).isPositive();
    new Agreement(qalpha, exact)
        .check(
            Vectors.QUERIES.subList(0, 15),
            query -> "{'knn':{" + Index.knn(field.name(), field.json(query), 100) + "}}");
  }

  /** Lucene's query of documents and scores would show a search segment by segment. */
  @ParameterizedTest
  @FieldSource("FIELDS")
  void aSimilarityThresholdKeepsTheHitsOfAnExactField(Field field) {
    String knn = Index.knn(field.name(), field.json(Vectors.ROWS.get(7)), 15);
    String search = "{'profile':true,'knn':{%s,'rescore_vector':{'oversample':0}%s}}";
    String limited = search.formatted(knn, ",'similarity':0.9");
    assertThat(qalpha.hits(limited)).containsKey(7).hasSameSizeAs(exact.hits(limited));
    assertThat(qalpha.search(limited).at("/profile").toString())
        .contains("KnnScoreDocQuery")
        .doesNotContain("DocAndScoreQuery");
  }

  @Test
  void rawVectorsAreAsWideAsTheirElements() {
    Map<String, Integer> widths = Map.of("float", 4, "bfloat16", 2, "byte", 1);
    for (Field field : FIELDS) {
      JsonNode stats = qalpha.stats(field.name());
      assertThat(stats.get("raw_size_in_bytes").asDouble() / stats.get("vectors").asInt())
          .as(field.name())
          .isEqualTo((double) DIMENSIONS * widths.getOrDefault(field.element(), 0));
    }
  }

  @ParameterizedTest
  @CsvSource({"float,int8", "float,bfloat16", "float,off", "bfloat16,int8"})
  void refusesOptionsThatWouldChangeTheSource(String element, String raw) {
    String field =
        "'narrow':{'type':'dense_vector','element_type':'%s','meta':{'qalpha':'raw=%s'}}";
    qalpha
        .putMapping(field.formatted(element, raw))
        .isRejected("raw=" + raw, "_source", "remove it");
  }

  @Test
  void searchReturnsTheStockSource() {
    String search = "{'_source':{'exclude_vectors':false},'query':{'ids':{'values':['5']}}}";
    JsonNode source = qalpha.search(search).at("/hits/hits/0/_source");
    assertThat(source).hasSize(FIELDS.size());
    assertThat(source).isEqualTo(exact.search(search).at("/hits/hits/0/_source"));
  }

  @Test
  void realtimeGetAndUpdatesKeepTheVectors() {
    for (Index index : List.of(qalpha, exact)) {
      // The first realtime GET makes later ones read the translog.
      rest().put(index.path("/_doc/9000"), document(9000));
      rest().get(index.path("/_doc/9000"));
      rest().put(index.path("/_doc/9001"), document(9001));
    }
    assertSameSource(9001, FIELDS.size());
    for (int id : List.of(6, 9001)) {
      for (Index index : List.of(qalpha, exact)) {
        rest().post(index.path("/_update/" + id), "{'doc':{'note':'updated'}}");
      }
      assertSameSource(id, FIELDS.size() + 1);
    }
    qalpha.forceMerge(1);
    exact.forceMerge(1);
    assertSameSource(6, FIELDS.size() + 1);
    assertSameSource(9001, FIELDS.size() + 1);
  }

  private void assertSameSource(int id, int fields) {
    String get = "/_doc/" + id + "?_source_exclude_vectors=false";
    JsonNode source = rest().get(qalpha.path(get)).get("_source");
    assertThat(source).hasSize(fields);
    assertThat(source).isEqualTo(rest().get(exact.path(get)).get("_source"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "rvq,m=2,k=16", "opq,m=2,k=16"})
  void extremeValuesDoNotFailTheShard(String options) {
    // Elasticsearch accepts any vector whose squared length is a finite float.
    float[] scales = {0, Float.MIN_VALUE, 1e-20f, 1, 1, 1, 1e10f, 6e18f};
    Random random = new Random(1);
    IntFunction<String> document =
        id -> {
          float[] vector = new float[8];
          for (int d = 0; d < vector.length; d++) {
            vector[d] = scales[id % scales.length] * (2 * random.nextFloat() - 1);
          }
          return "{'a':%1$s,'b':%1$s,'c':%1$s}".formatted(Arrays.toString(vector));
        };
    String field = "'%s':{'type':'dense_vector','similarity':'%s','element_type':'%s'}";
    Index index =
        index("extreme-" + options.substring(0, 3))
            .create(
                Index.ENABLED + ",'index.qalpha.options':'" + options + ",min=1'",
                String.join(
                    ",",
                    field.formatted("a", "l2_norm", "float"),
                    field.formatted("b", "max_inner_product", "float"),
                    field.formatted("c", "l2_norm", "bfloat16")));
    index.load(0, 300, document).load(300, 600, document).forceMerge(1);
    assertThat(index.count()).isEqualTo(600);
    assertThat(index.hits("{'knn':{" + Index.knn("a", "[1,0,0,0,0,0,0,0]", 100) + "}}"))
        .hasSize(10)
        .allSatisfy((id, score) -> assertThat(score).isBetween(0.2f, 1f));
  }
}
