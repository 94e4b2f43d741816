package io.github.qalpha.integ;

import static io.github.qalpha.integ.Index.ENABLED;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An index made from another is green and usable, whatever its settings say of what it inherits.
 */
class InheritanceIT extends NodeTestCase {
  private static final int SIZE = 600;
  private static final String SHARDS = "'number_of_shards':2";
  private static final String TUNED =
      ENABLED + ",'index.qalpha.options':'pq','index.qalpha.search_options':'recall=0.99'";
  private static final String TAGGED =
      "'v':{'type':'dense_vector','dims':384,'meta':{'qalpha':'min=100'}}";

  /** Fields that an enabled index would refuse, one of which still awaits its dimensions. */
  private static final String UNFIT =
      "'v':{'type':'dense_vector','dims':384,'index_options':{'type':'flat'}},"
          + "'bits':{'type':'dense_vector','element_type':'bit'}";

  enum Plugin {
    ON("true"),
    OFF("false"),
    UNSET("null");

    final String setting;

    Plugin(String value) {
      setting = "'index.qalpha.enabled':" + value;
    }
  }

  private final Index target = new Index(this::rest, "target");

  @BeforeAll
  void createSources() {
    for (Index source :
        List.of(
            index("coded").create(TUNED + "," + SHARDS, TAGGED),
            index("unfit").create(SHARDS, UNFIT))) {
      source.load(0, SIZE).update("'index.blocks.write':true");
      Snapshots.take(cluster, "of-" + source.name(), source);
    }
    assertThat(index("coded").segments("v", "trained")).isEqualTo(2);
  }

  @AfterEach
  void deleteTarget() {
    rest().delete("/target,rolled?ignore_unavailable=true");
  }

  static Stream<Arguments> copies() {
    return Stream.of("coded", "unfit")
        .flatMap(
            source ->
                Stream.of("clone", "shrink", "split", "restore")
                    .flatMap(
                        way -> Stream.of(Plugin.values()).map(p -> Arguments.of(source, way, p))));
  }

  private Rest.Response copy(String source, String way, String settings) {
    if (way.equals("restore")) {
      return Snapshots.restoreAs(target, "of-" + source, "'index_settings':{" + settings + "}");
    }
    int shards = way.equals("clone") ? 2 : way.equals("shrink") ? 1 : 4;
    return rest()
        .send(
            "POST",
            "/%s/_%s/target?wait_for_active_shards=0".formatted(source, way),
            "{'settings':{%s,'index.number_of_shards':%d,'index.number_of_replicas':0}}"
                .formatted(settings, shards));
  }

  @ParameterizedTest
  @MethodSource("copies")
  void aCopyOpensTakesWritesAndMerges(String source, String way, Plugin plugin) {
    copy(source, way, plugin.setting).ok();
    target.awaitGreen().update("'index.blocks.write':null");
    assertThat(target.needsPlugin().contains("it has segments in the Qalpha format"))
        .isEqualTo(source.equals("coded"));

    target.load(SIZE, SIZE + 20, id -> Vectors.document(id).replace("{", "{'bits':[1,2],"));
    target.putMapping("'added':{'type':'keyword'}").ok();
    rest().post("/target/_close", "");
    rest().post("/target/_open?wait_for_active_shards=0", "");
    target.awaitGreen().forceMerge(1);

    assertThat(target.count()).isEqualTo(SIZE + 20);
    for (int row : new int[] {7, SIZE + 7}) {
      assertThat(target.hits("{'knn':{" + Index.knn(Vectors.ROWS.get(row)) + "}}"))
          .containsKey(row);
    }
    if (plugin == Plugin.ON) {
      assertThat(target.stats("v").has("warnings")).isEqualTo(source.equals("unfit"));
    }
  }

  @Test
  void inheritedFaultsAreRepairedOneAtATime() {
    copy("coded", "clone", Plugin.OFF.setting).ok();
    target.awaitGreen().update("'index.qalpha.options':null");
    target.putMapping(TAGGED).ok();
    target.putMapping(Index.VECTOR).ok();
    target.update("'index.qalpha.search_options':null");
    target.putMapping(TAGGED).isRejected("is not true");
  }

  @Test
  void aCopyIsRefusedOptionsThatCouldNeverWork() {
    for (String way : List.of("clone", "restore")) {
      copy("coded", way, "'index.qalpha.options':'lsh'").isRejected("unknown method");
      copy("coded", way, "'index.qalpha.options':'model=absent'").isRejected("no such file");
    }
    assertThat(rest().send("GET", "/target", "").status()).isEqualTo(404);
  }

  @ParameterizedTest
  @EnumSource
  void aRolloverIsRefusedWholeOrSucceeds(Plugin plugin) {
    String template =
        "{'index_patterns':['target'],'priority':1,'template':{"
            + "'settings':{%s,'number_of_replicas':0},'mappings':{'properties':{%s}}}}";
    rest().put("/_index_template/rolled", template.formatted(ENABLED, TAGGED));
    index("rolled").create(ENABLED, TAGGED);
    rest().put("/rolled/_alias/writes", "");
    String body = "{'settings':{" + plugin.setting + "}}";
    if (plugin != Plugin.ON) {
      rest().send("POST", "/writes/_rollover/target", body).isRejected("remove meta.qalpha");
      assertThat(rest().get("/_alias/writes").has("rolled")).isTrue();
      rest().put("/_index_template/rolled", template.formatted(ENABLED, Index.VECTOR));
    }
    rest().post("/writes/_rollover/target", body);
    index("writes").load(0, 20);
    assertThat(target.awaitGreen().formats().contains("QalphaVectorsFormat"))
        .isEqualTo(plugin == Plugin.ON);
    rest().delete("/_index_template/rolled");
  }
}
