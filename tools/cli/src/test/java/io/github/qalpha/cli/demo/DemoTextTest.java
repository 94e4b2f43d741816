package io.github.qalpha.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.output.Templates;
import java.util.List;
import org.junit.jupiter.api.Test;

class DemoTextTest {
  private static String text(List<Outcome.Request> requests, ColdRun cold) {
    Outcome outcome =
        new Outcome("any", requests, 4, List.of(), "pq,m=8", 61.27, 4321.5, cold, "scalar");
    List<Demo.Neighbours> words = List.of(new Demo.Neighbours("walrus", List.of("seal", "otter")));
    return Templates.fill("demo.txt", new Demo(19_500, 384, 500, 10, words, 0.9612, 41, outcome));
  }

  @Test
  void inLucene() {
    assertThat(text(List.of(), new ColdRun(250.4, 1.5)))
        .startsWith("Indexed 19,500 WordNet definitions (384 dimensions) in 4 Lucene segments")
        .contains("Word    Nearest by definition\nwalrus  seal, otter\n", "Recall@10         0.961")
        .contains(
            "61.3 in memory; the raw vector's 1,536", "4,322 on one core", "250 KB and 1.50 ms");
  }

  @Test
  void overRest() {
    assertThat(text(List.of(new Outcome.Request("PUT", "/words", "{\"a\":\n 1}")), null))
        .contains("PUT /words\n  {\"a\":\n   1}\n", "4 Elasticsearch segments", "4,322 over REST")
        .contains("Method            pq,m=8")
        .doesNotContain("From disk", "one core");
  }
}
