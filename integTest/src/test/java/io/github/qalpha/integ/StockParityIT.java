package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** At an effort that makes both exact, a Qalpha index answers as a stock one does. */
class StockParityIT extends NodeTestCase {
  private static final int SIZE = 360;
  private static final int DIMENSIONS = 32;

  private static final String EXACT =
      Index.ENABLED + ",'index.qalpha.search_options':'probes=1000,rescore=200'";

  /** What may differ: times, and the name of the index. */
  private static final Set<String> IGNORED = Set.of("took", "_index", "index");

  private static final List<String> FIELDS =
      List.of("floats", "halves", "bytes", "other_name", "parts.v");

  /** More members of the {@code knn} object, and then of the request. */
  private static final List<String> VARIATIONS =
      List.of(
          "|",
          ",'filter':{'range':{'row':{'gte':100}}}|,'from':3,'size':4",
          ",'filter':{'term':{'row':-1}}|",
          ",'filter':{'range':{'row':{'gte':40,'lt':51}}}|,'size':30,'track_total_hits':5",
          "|,'from':8,'size':30",
          ",'similarity':SIMILARITY|,'fields':['row']",
          ",'filter':{'match':{'text':'red'}}|,'highlight':{'fields':{'text':{}}}",
          ",'_name':'near'|,'collapse':{'field':'group'}",
          "|,'aggs':{'groups':{'terms':{'field':'group'},'aggs':{'last':{'max':{'field':'row'}}}}}",
          ",'rescore_vector':{'oversample':2}|,'min_score':0.001");

  private enum Layout {
    ONE_SHARD(1),
    THREE_SHARDS(3),
    EIGHT_SHARDS(8),
    HALF_CONVERTED(1);

    private final int shards;

    Layout(int shards) {
      this.shards = shards;
    }

    String name(String kind) {
      return kind + "-" + name().toLowerCase(Locale.ROOT);
    }
  }

  private static String mapping(String indexType) {
    String vector =
        "{'type':'dense_vector','dims':%d,'element_type':'%%s','similarity':'%%s','index_options':{'type':'%%s'}}"
            .formatted(DIMENSIONS);
    return """
        'floats':%s,'halves':%s,'bytes':%s,'other_name':{'type':'alias','path':'floats'},
        'parts':{'type':'nested','properties':{'v':%s,'note':{'type':'text'}}},
        'text':{'type':'text'},'group':{'type':'keyword'}"""
        .formatted(
            vector.formatted("float", "cosine", "hnsw"),
            vector.formatted("bfloat16", "l2_norm", "hnsw"),
            vector.formatted("byte", "max_inner_product", "hnsw"),
            vector.formatted("float", "cosine", indexType));
  }

  private static String vector(String field, float[] wide) {
    return IntStream.range(0, DIMENSIONS)
        .mapToObj(
            i -> field.equals("bytes") ? "" + Math.round(400 * wide[i]) : Float.toString(wide[i]))
        .collect(joining(",", "[", "]"));
  }

  private static String document(int row) {
    float[] own = Vectors.ROWS.get(row);
    String color = List.of("red", "green", "dark red").get(row % 3);
    String parts =
        IntStream.range(0, 1 + row % 3)
            .mapToObj(
                part ->
                    "{'v':%s,'note':'%s'}"
                        .formatted(vector("v", Vectors.ROWS.get(SIZE * (1 + part) + row)), color))
            .collect(joining(","));
    return "{'row':%d,'group':'g%d','text':'a %s apple, not a red pear: %s','floats':%s,'halves':%5$s,'bytes':%s,'parts':[%s]}"
        .formatted(
            row, row % 7, color, Vectors.word(row), vector("v", own), vector("bytes", own), parts);
  }

  @BeforeAll
  void load() {
    for (Layout layout : Layout.values()) {
      String shards = ",'number_of_shards':" + layout.shards;
      String first = layout == Layout.HALF_CONVERTED ? "off" : "min=1";
      Index stock = index(layout.name("stock")).create(Index.STOCK + shards, mapping("hnsw"));
      Index ours =
          index(layout.name("qalpha"))
              .create(EXACT + shards + ",'index.qalpha.options':'" + first + "'", mapping("hnsw"));
      stock.load(0, SIZE / 2, StockParityIT::document);
      ours.load(0, SIZE / 2, StockParityIT::document).update("'index.qalpha.options':'min=1'");
      for (Index each : List.of(stock, ours)) {
        each.load(SIZE / 2, SIZE, StockParityIT::document);
        each.rest().send("DELETE", each.path("/_doc/5?refresh"), "").ok();
        rest()
            .put(
                each.path("/_alias/" + each.name() + "-most"),
                "{'filter':{'range':{'row':{'gte':40}}}}");
      }
      assertThat(ours.segments("floats", "trained")).isPositive();
      assertThat(ours.segments("floats", "other_format") > 0)
          .isEqualTo(layout == Layout.HALF_CONVERTED);
    }
  }

  private static Stream<Arguments> layoutsAndFields() {
    return Arrays.stream(Layout.values())
        .flatMap(layout -> FIELDS.stream().map(field -> Arguments.of(layout, field)));
  }

  private static String knn(String field, int query) {
    return "'field':'%s','query_vector':%s,'k':12,'num_candidates':2000"
        .formatted(field, vector(field, Vectors.QUERIES.get(query)));
  }

  @ParameterizedTest
  @MethodSource("layoutsAndFields")
  void everyFormOfEveryVariation(Layout layout, String field) {
    String similarity = field.equals("bytes") ? "5000" : field.equals("halves") ? "0.3" : "0.4";
    int query = 0;
    for (String variation : VARIATIONS) {
      String[] members = variation.replace("SIMILARITY", similarity).split("\\|", -1);
      String knn = knn(field, query++) + members[0];
      String asQuery = "{'knn':{" + knn + "}}";
      boolean nested = field.startsWith("parts");
      for (String form :
          List.of(
              "'knn':{" + knn + (nested ? ",'inner_hits':{'_source':false}}" : "}"),
              "'retriever':" + asQuery,
              "'query':"
                  + (nested
                      ? "{'nested':{'path':'parts','inner_hits':{'_source':false},'query':"
                          + asQuery
                          + "}}"
                      : asQuery))) {
        assertThat(assertSameAnswers(layout, query % 2 == 0 ? "" : "-most", form + members[1]))
            .as(form + members[1])
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Layout.class)
  void highlightsBesideAKnnQuery(Layout layout) {
    for (String highlighter : List.of("unified", "plain")) {
      for (String text :
          List.of("{'match':{'text':'apple'}}", "{'match_phrase':{'text':'red apple'}}")) {
        for (String filter :
            List.of(
                "{'match_all':{}}",
                "{'match':{'text':'dark'}}",
                "{'nested':{'path':'parts','query':{'match':{'parts.note':'red'}}}}")) {
          boolean succeeded =
              assertSameAnswers(
                  layout,
                  "",
                  "'query':{'bool':{'must':[%s,{'knn':{%s,'filter':%s}}]}},'highlight':{'type':'%s','fields':{'text':{}}}"
                      .formatted(text, knn("floats", 1), filter, highlighter));
          // Stock's plain highlighter fails on a nested filter.
          assertThat(succeeded)
              .isEqualTo(highlighter.equals("unified") || !filter.contains("nested"));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Layout.class)
  void compoundRequests(Layout layout) {
    String one = "{" + knn("floats", 2) + "}";
    String other = "{" + knn("halves", 3) + "}";
    for (String request :
        List.of(
            "'knn':[" + one + "," + other + "],'query':{'match':{'text':'green'}}",
            "'query':{'match':{'text':'red'}},'rescore':{'window_size':400,'query':{'rescore_query':{'knn':"
                + one
                + "}}}",
            "'query':{'knn':"
                + one
                + "},'rescore':{'query':{'rescore_query':{'match':{'text':'dark'}}}}",
            "'query':{'bool':{'should':[{'knn':"
                + one
                + "},{'knn':"
                + other
                + "}]}},'sort':['row']",
            "'knn':{" + knn("floats", 2) + ",'boost':2,'filter':{'knn':" + other + "}}",
            "'post_filter':{'knn':" + one + "},'aggs':{'near':{'filter':{'knn':" + other + "}}}",
            "'query':{'knn':{'field':'floats','k':0,'query_vector':[1]}}",
            "'knn':{'field':'floats','k':10001,'query_vector':[1]}",
            "'knn':{'field':'floats','query_vector':[1,2]}",
            "'knn':{'field':'text','query_vector':[1,2]}")) {
      assertSameAnswers(layout, "", request);
    }
  }

  @Test
  void aHitOfAHalfConvertedQuantizedShardScoresAsItsBestInnerHit() {
    Index half =
        index("half-int8")
            .create(EXACT + ",'index.qalpha.options':'off'", mapping("int8_hnsw"))
            .load(0, SIZE / 2, StockParityIT::document);
    half.update("'index.qalpha.options':'min=1'");
    half.load(SIZE / 2, SIZE, StockParityIT::document);
    JsonNode hits =
        half.search("{'knn':{" + knn("parts.v", 0) + ",'inner_hits':{}}}").at("/hits/hits");
    assertThat(hits)
        .anyMatch(hit -> hit.get("_id").asInt() < SIZE / 2)
        .anyMatch(hit -> hit.get("_id").asInt() >= SIZE / 2)
        .allSatisfy(
            hit ->
                assertThat(hit.at("/inner_hits/parts/hits/max_score").doubleValue())
                    .isCloseTo(hit.get("_score").doubleValue(), within(1e-6)));
  }

  /** Returns whether every shard succeeded. */
  private boolean assertSameAnswers(Layout layout, String aliasSuffix, String members) {
    String request = "{'_source':['row']," + members + "}";
    Rest.Response stock =
        rest().send("POST", "/" + layout.name("stock") + aliasSuffix + "/_search", request);
    Rest.Response ours =
        rest().send("POST", "/" + layout.name("qalpha") + aliasSuffix + "/_search", request);
    assertThat(ours.status()).as("%s: %s", request, ours.body()).isEqualTo(stock.status());
    List<String> differences = new ArrayList<>();
    String compared = stock.status() == 200 ? "" : "/error/root_cause/0/reason";
    compare("", stock.body().at(compared), ours.body().at(compared), differences);
    assertThat(differences).as(request).isEmpty();
    return stock.status() == 200 && stock.body().at("/_shards/failed").asInt() == 0;
  }

  private static String withoutAddresses(JsonNode value) {
    return value.toString().replaceAll("@\\p{XDigit}+", "");
  }

  /** Kernels add in different orders, so scores may differ in their last bits. */
  private static void compare(
      String path, JsonNode stock, JsonNode ours, List<String> differences) {
    if (stock.isObject() && stock.size() == ours.size()) {
      stock
          .propertyStream()
          .filter(member -> !IGNORED.contains(member.getKey()))
          .forEach(
              member ->
                  compare(
                      path + "/" + member.getKey(),
                      member.getValue(),
                      ours.path(member.getKey()),
                      differences));
    } else if (stock.isArray() && stock.size() == ours.size()) {
      for (int i = 0; i < stock.size(); i++) {
        compare(path + "/" + i, stock.get(i), ours.path(i), differences);
      }
    } else if (stock.isDouble()
        ? Math.abs(stock.doubleValue() - ours.doubleValue()) > 1e-5 * Math.abs(stock.doubleValue())
        : !withoutAddresses(stock).equals(withoutAddresses(ours))) {
      differences.add(path + " is " + ours + " and not " + stock);
    }
  }
}
