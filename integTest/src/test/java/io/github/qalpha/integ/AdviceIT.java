package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static io.github.qalpha.integ.Index.STOCK;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Doing what an error or a warning says gets the user what they asked for. */
class AdviceIT extends NodeTestCase {
  private static final String QALPHA = "QalphaVectorsFormat";

  private final Index index = new Index(this::rest, "advised");

  @AfterEach
  void deleteIndex() {
    rest().delete(index.path(""));
  }

  private static String field(String parameters) {
    return "'v':{'type':'dense_vector'," + parameters + "}";
  }

  private static String ofType(String type) {
    return "'dims':384,'index_options':{'type':'" + type + "'}";
  }

  @ParameterizedTest
  @CsvSource({"flat, hnsw", "int8_flat, hnsw", "int4_flat, hnsw", "bbq_flat, bbq_hnsw"})
  void anExistingFlatFieldTakesTheAdvisedType(String type, String advised) {
    index.create(STOCK, field(ofType(type))).load(0, 50);
    index.reopenWith(ENABLED).isRejected("use [" + advised + "]");
    index.putMapping(field(ofType(advised))).ok();
    index.reopenWith(ENABLED).ok();
    assertThat(index.awaitGreen().forceMerge(1).formats()).containsExactly(QALPHA);
    assertThat(index.recall(row -> row < 50)).isGreaterThanOrEqualTo(0.99);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'dims':384,'element_type':'bit'",
        "'dims':384,'index_options':{'type':'bbq_flat'}",
        "'dims':384,'index_options':{'type':'bbq_disk'}"
      })
  void anExistingFieldOptsOutOrIsReplaced(String parameters) {
    index.create(STOCK, field(parameters));
    index.reopenWith(ENABLED).isRejected("reindex", "set \"meta\": {\"qalpha\": \"off\"}");
    index.putMapping(field(ofType("hnsw"))).isRejected("Cannot update parameter");
    index.putMapping(field(parameters + ",'meta':{'qalpha':'off'}")).ok();
    index.reopenWith(ENABLED).ok();
    assertThat(index.awaitGreen().stats("v").get("options").asText()).isEqualTo("off");

    deleteIndex();
    index.create(ENABLED, field(ofType("hnsw"))).load(0, 10);
    assertThat(index.formats()).containsExactly(QALPHA);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          8    | lsh           | rvq          | rvq
          8    | pq,mm=8       | use one of   | pq,m=8
          8    | pq,k=3        | power of two | pq,k=4
          7    | pq,m=8        | m=7          | pq,m=7
          4096 | sample=200000 | sample=10240 | sample=10240
          8    | pq,raw=off    | remove it    | pq
          """)
  void theAdvisedOptionsAreAccepted(int dims, String refused, String advice, String advised) {
    String mapping = field("'dims':" + dims + ",'meta':{'qalpha':'%s'}");
    index.create(ENABLED, "").putMapping(mapping.formatted(refused)).isRejected(advice);
    index.putMapping(mapping.formatted(advised)).ok();
    assertThat(index.stats("v").has("warnings")).isFalse();
  }

  @Test
  void optionsAreAcceptedOnceTheIndexIsReopenedWithThePlugin() {
    String tagged = field("'dims':384,'meta':{'qalpha':'pq'}");
    String tuned = "'index.qalpha.search_options':'recall=0.9'";
    index.create(STOCK, "").putMapping(tagged).isRejected("enable it", "?reopen=true");
    index.reopenWith(tuned).isRejected("enable it", "?reopen=true");
    index.reopenWith(ENABLED).ok();
    index.putMapping(tagged).ok();
    index.update(tuned);
    assertThat(index.awaitGreen().load(0, 10).formats()).containsExactly(QALPHA);

    String disabled = "'index.qalpha.enabled':false";
    index.reopenWith(disabled).isRejected("search_options", "remove the setting");
    index.update("'index.qalpha.search_options':null");
    index.reopenWith(disabled).isRejected("remove meta.qalpha");
    index.putMapping(Index.VECTOR).ok();
    index.reopenWith(disabled).ok();
    assertThat(index.awaitGreen().count()).isEqualTo(10);
  }

  @Test
  void aFieldThatIsNotIndexedIsAcceptedWithoutItsOptions() {
    index.create(ENABLED, field("'index':false"));
    index
        .putMapping(field("'index':false,'meta':{'qalpha':'pq'}"))
        .isRejected("remove meta.qalpha");
    index.putMapping(field("'index':false,'meta':{'unit':'m'}")).ok();
  }

  @Test
  void theWarningOfOnDiskRescoreEndsWithIt() {
    String onDisk = "'dims':384,'index_options':{'type':'bbq_hnsw','on_disk_rescore':true}";
    index.create(ENABLED, field(onDisk)).load(0, 10);
    assertThat(index.stats("v").at("/warnings/0").asText()).contains("on_disk_rescore", "Remove");
    index.putMapping(field(ofType("bbq_hnsw"))).ok();
    assertThat(index.stats("v").has("warnings")).isFalse();
  }
}
