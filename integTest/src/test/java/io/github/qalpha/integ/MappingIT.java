package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Index.STOCK;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which fields use the format, and how mappings that cannot work are turned away. */
class MappingIT extends NodeTestCase {
  /** A field's parameters, and the cause and the fix that its rejection must name. */
  record Mistake(String parameters, String cause, String fix) {
    String definition() {
      return "{'type':'dense_vector'," + parameters + "}";
    }

    String mapping() {
      return "{'properties':{'outer':{'properties':{'v':" + definition() + "}}}}";
    }

    void isExplainedBy(Rest.Response response) {
      response.isRejected("field [outer.v]", cause, fix);
    }
  }

  static final List<Mistake> BAD_OPTIONS =
      List.of(
          new Mistake("'meta':{'qalpha':'lsh'}", "unknown method", "rvq"),
          new Mistake("'meta':{'qalpha':'pq,mm=8'}", "unknown option", "use one of"),
          new Mistake("'meta':{'qalpha':'pq,k=3'}", "k=3", "power of two"),
          new Mistake("'dims':7,'meta':{'qalpha':'pq,m=8'}", "7 dimensions", "m=7"),
          new Mistake("'dims':4096,'meta':{'qalpha':'sample=200000'}", "heap", "sample=10240"),
          new Mistake("'meta':{'qalpha':'pq,raw=off'}", "_source", "remove it"),
          new Mistake("'index':false,'meta':{'qalpha':'pq'}", "not an indexed", "remove meta"),
          new Mistake("'meta':{'qalpha':'model=absent'}", "no such file", "copy the model"),
          new Mistake("'meta':{'qalpha':'model=../x'}", "[../x]", "config/qalpha"));

  private static final Mistake NOT_ENABLED =
      new Mistake("'meta':{'qalpha':'pq'}", "[index.qalpha.enabled] is not true", "enable it");

  @BeforeAll
  void createEmptyIndices() {
    index("enabled").create(ENABLED, "");
    index("stock").create(STOCK, "");
  }

  private void checkEveryWayIn(Mistake mistake, String settings, String existingIndex) {
    String index = "{'settings':{" + settings + "},'mappings':" + mistake.mapping() + "}";
    mistake.isExplainedBy(rest().send("PUT", "/bad", index));
    mistake.isExplainedBy(rest().send("PUT", existingIndex + "/_mapping", mistake.mapping()));
    String template = "{'index_patterns':['bad*'],'template':" + index + "}";
    mistake.isExplainedBy(rest().send("PUT", "/_index_template/bad", template));
    String dynamic =
        "{'dynamic_templates':[{'t':{'match':'x*','mapping':" + mistake.definition() + "}}]}";
    rest()
        .send("PUT", existingIndex + "/_mapping", dynamic)
        .isRejected("dynamic template [t]", mistake.cause());
  }

  @ParameterizedTest
  @FieldSource("BAD_OPTIONS")
  void rejectsBadOptions(Mistake mistake) {
    checkEveryWayIn(mistake, ENABLED, "/enabled");
  }

  @Test
  void rejectsBits() {
    checkEveryWayIn(new Mistake("'element_type':'bit'", "[bit]", "\"off\""), ENABLED, "/enabled");
  }

  @ParameterizedTest
  @CsvSource({
    "flat, would bypass, use [hnsw]",
    "int8_flat, would bypass, use [hnsw]",
    "int4_flat, would bypass, use [hnsw]",
    "bbq_flat, would bypass, use [bbq_hnsw]",
    "bbq_disk, is a licensed format, reindex"
  })
  void rejectsIndexTypesOtherThanHnsw(String type, String cause, String fix) {
    String parameters = "'dims':64,'index_options':{'type':'" + type + "'}";
    checkEveryWayIn(new Mistake(parameters, "[" + type + "] " + cause, fix), ENABLED, "/enabled");
  }

  @Test
  void rejectsOptionsWithoutTheSetting() {
    checkEveryWayIn(NOT_ENABLED, STOCK, "/stock");
    rest()
        .send("PUT", "/bad", "{'settings':{'qalpha.options':'pq'}}")
        .isRejected("[index.qalpha.options]", NOT_ENABLED.cause());
    rest()
        .send("PUT", "/stock/_settings", "{'qalpha.search_options':'probes=1'}")
        .isRejected("[index.qalpha.search_options]", NOT_ENABLED.cause());
  }

  @ParameterizedTest
  @FieldSource("BAD_OPTIONS")
  void rejectsBadOptionsInPartialTemplates(Mistake mistake) {
    String mappings = "'mappings':" + mistake.mapping();
    mistake.isExplainedBy(
        rest().send("PUT", "/_component_template/bad", "{'template':{" + mappings + "}}"));
    mistake.isExplainedBy(
        rest().send("PUT", "/_template/bad", "{'index_patterns':['bad*']," + mappings + "}"));
  }

  @Test
  void composesTheSettingAndTheOptionsFromTwoTemplates() {
    rest().put("/_component_template/on", "{'template':{'settings':{" + ENABLED + "}}}");
    rest()
        .put("/_component_template/pq", "{'template':{'mappings':" + NOT_ENABLED.mapping() + "}}");
    rest()
        .put(
            "/_index_template/composed",
            "{'index_patterns':['composed'],'composed_of':['on','pq']}");
    rest().put("/composed/_doc/1?refresh", "{'outer':{'v':[1,2,3,4,5,6,7,8]}}");
    assertThat(index("composed").stats("outer.v").get("options").asText()).isEqualTo("pq");
  }

  @Test
  void usesTheFormatForEveryIndexedVectorField() {
    Index index =
        index("every")
            .create(
                ENABLED + ",'index.qalpha.options':'pq,m=2,min=1','index.codec':'best_compression'",
                """
                'small':{'type':'dense_vector','dims':4},
                'hnsw':{'type':'dense_vector','index_options':{'type':'hnsw'}},
                'int4':{'type':'dense_vector','index_options':{'type':'int4_hnsw'}},
                'own':{'type':'dense_vector','meta':{'qalpha':'rvq,m=1,min=1'}},
                'off':{'type':'dense_vector','meta':{'qalpha':'off'}},
                'bits':{'type':'dense_vector','element_type':'bit','meta':{'qalpha':'off'}},
                'stored':{'type':'dense_vector','index':false}
                """);
    index.load(
        0,
        30,
        id ->
            """
            {'dynamic':%s,'small':$,'hnsw':$,'int4':$,'own':$,'off':$,'bits':$,'stored':$}"""
                .formatted(Arrays.toString(Vectors.ROWS.get(id)))
                .replace("$", "[1,2,3," + id + "]"));
    for (String field : List.of("dynamic", "small", "hnsw", "int4")) {
      assertThat(index.stats(field).get("methods").fieldNames().next()).startsWith("pq,m=2");
    }
    assertThat(index.stats("own").get("methods").fieldNames().next()).startsWith("rvq,m=1");
    for (String field : List.of("off", "bits")) {
      assertThat(index.segments(field, "other_format")).isOne();
      assertThat(index.stats(field).get("vectors").asInt()).isEqualTo(30);
    }
    assertThat(index.stats("stored")).isNull();
    assertThat(index.hits("{'knn':{" + Index.knn("bits", "[1,2,3,7]", 100) + "}}"))
        .containsEntry(7, 1f);
  }

  @Test
  void leavesOtherIndicesAlone() {
    Index plain = index("plain").create(STOCK, Index.VECTOR).load(0, 20);
    assertThat(plain.formats()).isNotEmpty().doesNotContain("QalphaVectorsFormat");
    assertThat(rest().get("/plain/_field_caps?fields=*").toString()).doesNotContain("qalpha");
    assertThat(rest().get("/plain").toString()).doesNotContain("qalpha");
  }

  @Test
  void rejectsAFirstDocumentThatTheOptionsCannotCode() {
    Index index =
        index("late-dims")
            .create(
                ENABLED + ",'number_of_shards':4",
                "'v':{'type':'dense_vector','meta':{'qalpha':'pq,m=8,min=1'}}");
    // Several shards ask for the same mapping change at once, beside a change that is fine.
    CompletableFuture<JsonNode> unrelated =
        CompletableFuture.supplyAsync(() -> rest().put("/late-dims/_doc/text", "{'note':'x'}"));
    String bulk = Index.bulkBody(0, 16, id -> "{'v':[1,2,3]}");
    for (JsonNode item : rest().send("POST", "/late-dims/_bulk", bulk).body().get("items")) {
      new Rest.Response(item.at("/index/status").asInt(), item)
          .isRejected("field [v]", "m=8", "3 dimensions");
    }
    unrelated.join();
    index.load(0, 16, id -> "{'v':[1,2,3,4,5,6,7," + id + "]}");
    assertThat(index.count()).isEqualTo(17);
    assertThat(index.segments("v", "trained")).isPositive();
  }

  @Test
  void rejectsSettingsThatDoNotFitTheMapping() {
    index("narrow").create(ENABLED, "'v':{'type':'dense_vector','dims':4}");
    String settings = "/narrow/_settings";
    rest()
        .send("PUT", settings, "{'qalpha.options':'pq,m=8'}")
        .isRejected("index [narrow]", "field [v]", "4 dimensions");
    rest()
        .send("PUT", settings, "{'index.qalpha.options':'raw=off'}")
        .isRejected("[index.qalpha.options]", "_source");
    rest()
        .send("PUT", settings, "{'index.qalpha.search_options':'recall=2'}")
        .isRejected("[index.qalpha.search_options]", "0.999");
  }

  @Test
  void aWildcardResetsWhatElasticsearchLetsItReach() {
    String tuned = ENABLED + ",'index.qalpha.search_options':'recall=0.9'";
    Index tagged = index("tagged").create(tuned, "'v':" + NOT_ENABLED.definition());
    tagged.update("'index.qalpha.*':null");
    tagged.reopenWith("'index.qalpha.*':null").ok();
    assertThat(tagged.needsPlugin()).containsExactly("it has the setting [index.qalpha.enabled]");

    tagged.reopenWith("'index.qalpha.enabled':null").isRejected("field [v]", "remove meta.qalpha");
    rest().post("/tagged/_close", "");
    tagged.reopenWith("'index.qalpha.*':null").isRejected("field [v]", "remove meta.qalpha");
  }

  @Test
  void acceptsOffWhereThePluginIsNotEnabled() {
    String off = "{'type':'dense_vector','meta':{'qalpha':'off'}}";
    Index index = index("opted-out").create(STOCK, "'v':" + off);
    index.putMapping("'w':" + off).ok();
    assertThat(index.needsPlugin()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'outer':{'properties':{'v':{'type':'keyword'}}}",
        "'outer':{'properties':{'v':{'type':'dense_vector'}}}",
        "'outer':{'type':'keyword'}"
      })
  void aTemplateMayOverrideAComponentsOptions(String override) {
    rest()
        .put("/_component_template/pq", "{'template':{'mappings':" + NOT_ENABLED.mapping() + "}}");
    String template =
        "{'index_patterns':['overridden'],'composed_of':['pq'],"
            + "'template':{'mappings':{'properties':{%s}}}}";
    NOT_ENABLED.isExplainedBy(
        rest().send("PUT", "/_index_template/overridden", template.formatted("")));
    rest().put("/_index_template/overridden", template.formatted(override));
    index("overridden").create(STOCK, "");
    assertThat(rest().get("/overridden").toString()).doesNotContain("qalpha");
    rest().delete("/overridden");
  }

  @Test
  void fallsBackWhereNoCheckCouldRun() {
    Index bits =
        index("bits")
            .create(STOCK, "'v':{'type':'dense_vector','element_type':'bit'}")
            .load(0, 20, id -> "{'v':[" + id + "]}");
    rest()
        .send("PUT", "/bits/_settings?reopen=true", "{" + ENABLED + "}")
        .isRejected("field [v]", "[bit]");

    Snapshots.take(cluster, "fallback", bits);
    Index restored = Snapshots.restore(cluster, "fallback", bits, ENABLED);
    restored.load(20, 40, id -> "{'v':[" + id + "],'new_field':1}").forceMerge(1);
    assertThat(restored.hits("{'knn':{" + Index.knn("v", "[33]", 100) + "}}"))
        .containsEntry(33, 1f);
    assertThat(restored.stats("v").at("/warnings/0").asText()).contains("[bit]", "use [off]");
  }
}
