package io.github.qalpha.cli;

import static io.github.qalpha.cli.Run.qalpha;
import static io.github.qalpha.input.TestVectors.wordNet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.cli.eval.Evaluator;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.TestVectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvalCommandTest {
  @TempDir Path folder;

  private Path file(String name, List<float[]> vectors) throws IOException {
    return TestVectors.fvecs(folder.resolve(name), vectors);
  }

  private static Run eval(Path file, String flags, Object... more) {
    return qalpha(
        Stream.of(new Object[] {"eval", file}, flags.split(" "), more)
            .flatMap(Stream::of)
            .toArray());
  }

  private static List<JsonNode> results(JsonNode evaluation) {
    return evaluation.get("results").valueStream().toList();
  }

  private static double bestRecall(JsonNode result) {
    return result.get("best").get("recall").doubleValue();
  }

  @Test
  void comparesTrainedCodesWithLucenesFormats() throws IOException {
    Path file = file("words.fvecs", wordNet(0, 5000, 48));
    Path report = folder.resolve("my report.html");
    JsonNode json =
        eval(file, "--sample 4200 --query-count 30 --recall 0.9 --json --report", report).json();

    assertThat(Run.keys(json))
        .containsExactly("input", "k", "target_recall", "kernels", "results", "recommendation");
    assertThat(json.withObjectProperty("input").remove("file").textValue()).endsWith("words.fvecs");
    assertThat(json.get("input"))
        .isEqualTo(
            Run.parse(
                """
                {"rows": 5000, "dimensions": 48, "similarity": "euclidean", "vectors": 4200,
                 "sampled": true, "queries": 30, "queries_held_out": true,
                 "similarity_guessed": true, "segments": 1}"""));
    assertThat(Run.keys(json.get("recommendation")))
        .containsExactly("options", "reaches_target", "java", "mapping", "tested");

    assertThat(json.at("/recommendation/mapping/mappings/properties/vector/dims").intValue())
        .isEqualTo(48);
    List<JsonNode> results = results(json);
    assertThat(results)
        .extracting(result -> result.get("name").textValue())
        .containsExactly(
            "auto", "auto,copies=2", "auto,bytes=6", "rvq", "hnsw", "hnsw-8bit", "hnsw-1bit");
    assertThat(results).allSatisfy(result -> assertThat(bestRecall(result)).isBetween(0.9, 1.0));
    JsonNode auto = results.getFirst();
    assertThat(String.join(" ", Run.keys(auto)))
        .isEqualTo(
            "family name method search_bytes_per_vector disk_bytes_per_vector build_seconds best curve untuned exact_scan codes");
    assertThat(Run.keys(auto.get("best")))
        .containsExactly(
            "setting", "recall", "queries_per_second", "raw_vectors_read", "codes_scanned");
    assertThat(auto.get("method").textValue()).contains("m=");
    assertThat(results.subList(0, 4))
        .extracting(result -> result.get("codes").textValue())
        .containsOnly("trained");
    assertThat(results.get(1).get("search_bytes_per_vector").doubleValue())
        .isGreaterThan(1.3 * auto.get("search_bytes_per_vector").doubleValue());
    assertThat(Jsoup.parse(report).text()).contains("Against the default, auto,copies=2 searches");
    assertThat(rawBytesLeftOnDisk(auto)).isBetween(192.0, 193.0);
    assertThat(rawBytesLeftOnDisk(results.get(4))).as("float HNSW searches its floats").isZero();
    assertThat(Jsoup.parse(report).select("svg text").eachText())
        .filteredOn(text -> text.matches("(Qalpha|Lucene) .*"))
        .hasSize(7);
  }

  @ParameterizedTest
  @CsvSource({"100, 1", "8191, 1", "8192, 2", "20000, 4", "1000000, 5"})
  void usualSegmentsAreLargeEnoughToTrain(int vectors, int segments) {
    assertThat(Evaluator.usualSegments(vectors)).isEqualTo(segments);
  }

  private static double rawBytesLeftOnDisk(JsonNode result) {
    return result.get("disk_bytes_per_vector").doubleValue()
        - result.get("search_bytes_per_vector").doubleValue();
  }

  @Test
  void pastedOptionsGiveTheRecallThatWasReported() throws IOException {
    Path file = file("words.fvecs", wordNet(0, 2100, 32));
    String flags = "--query-count 30 --recall 0.7 --peers none --json --options";
    List<JsonNode> swept = results(eval(file, flags, "pq,m=4,min=1").json());
    String options = swept.getFirst().get("best").get("setting").textValue();

    JsonNode pasted = results(eval(file, flags, options).json()).getFirst();

    assertThat(swept.getLast().get("name").textValue()).isEqualTo("auto");
    assertThat(options).contains("recall=");
    assertThat(pasted.get("curve")).hasSize(1);
    // Exact scores may differ in their last bit between runs, and so end a search one hit apart.
    double oneHit = 1.0 / (30 * 10);
    double untuned = swept.getFirst().get("untuned").get("recall").doubleValue();
    assertThat(bestRecall(pasted))
        .isCloseTo(bestRecall(swept.getFirst()), within(1.5 * oneHit))
        .isLessThan(untuned - 3 * oneHit);
  }

  @Test
  void endsWithTheLinesToPasteAndSaysWhatItAssumed() throws IOException {
    Path file = file("words.fvecs", wordNet(0, 1300, 24));

    assertThat(eval(file, "--peers none --options auto --query-count 5 --sample 1200").text())
        .contains("1,200 vectors of 24 dimensions, euclidean similarity; 5 queries held out")
        .contains("a sample of the file's 1,300 rows", "Documents stand in for queries")
        .contains("Segments this small get untrained codes under auto.")
        .contains("The similarity is a guess", "--similarity", "The default gives recall@10 of")
        .contains("\"dims\": 24, \"similarity\": \"l2_norm\"", "{\"qalpha\": \"auto")
        .containsPattern("QalphaVectorsFormat.of\\(\"auto[^\"]*\"\\);\n$");
  }

  @Test
  void measuresALossyRawOptionOnlyOnRequest() throws IOException {
    Path file = file("words.fvecs", wordNet(0, 1100, 48));
    JsonNode json =
        eval(file, "--peers none --query-count 5 --json --options auto,raw=int8").json();
    assertThat(rawBytesLeftOnDisk(results(json).getFirst())).isBetween(48.0, 54.0);
    assertThat(json.get("recommendation").toString()).doesNotContain("raw=");
  }

  @Test
  void anExactScanGetsNoVerdict() throws IOException {
    Path file = file("words.fvecs", wordNet(0, 15, 384));
    Path queries = file("queries.fvecs", wordNet(90, 95, 384));

    assertThat(eval(file, "--peers hnsw --options auto --queries", queries).text())
        .contains("15 vectors of 384 dimensions, cosine similarity; 5 queries.")
        .contains("went untested", "No verdict")
        .doesNotContain("sample", "guess", "stand in", "less memory", "PUT /");
  }

  @Test
  void takesATrainedModelThatFits() throws IOException {
    List<float[]> vectors = wordNet(0, 500, 16);
    Path model = folder.resolve("words.qalpha");
    QalphaModel.train(vectors, VectorSimilarityFunction.EUCLIDEAN, QalphaOptions.parse("pq,m=4"))
        .save(model);
    String flags = "--peers none --query-count 5 --json --model";

    List<JsonNode> results = results(eval(file("a.fvecs", vectors), flags, model).json());

    assertThat(results)
        .extracting(result -> result.get("name").textValue())
        .containsExactly("model=words.qalpha", "auto");
    assertThat(results.getFirst().get("method").textValue()).startsWith("pq,m=4");
    eval(file("b.fvecs", wordNet(0, 50, 7)), flags, model).assertFailed(3, "words.qalpha: ");
  }

  @Test
  void aTinyFileDoesNotEarnALowerAimOrUntestedOptions() throws IOException {
    JsonNode json =
        eval(file("a.fvecs", wordNet(0, 50, 7)), "--recall 0.97 --peers none --json").json();
    assertThat(json.get("recommendation").get("options").textValue()).isEqualTo("auto,recall=0.97");
  }

  @ParameterizedTest
  @ValueSource(strings = {"l2_norm", "cosine", "max_inner_product"})
  void everyPeerAgreesWithBruteForceBeyondLucenesDimensionCap(String similarity)
      throws IOException {
    Path file =
        file("wide.fvecs", wordNet(0, 40, 200).stream().map(v -> Arrays.copyOf(v, 1100)).toList());
    String flags = "--recall 1 --peers hnsw,hnsw-8bit,hnsw-4bit,hnsw-2bit,hnsw-1bit --json";
    assertThat(results(eval(file, flags, "--options", "auto", "--similarity", similarity).json()))
        .hasSize(6)
        .allSatisfy(result -> assertThat(bestRecall(result)).isEqualTo(1));
  }

  @Test
  void usesTheQueriesAndDistanceOfAnHdf5File() {
    Path file = Path.of("../input/src/test/resources/fixtures/f4.hdf5");
    assertThat(eval(file, "-k 3 --peers none").text())
        .contains("7 vectors of 5 dimensions, cosine similarity; 2 queries.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-k 0 | -k must be from 1",
        "--recall 95 | --recall must be above 0",
        "--recall NaN | --recall must be above 0",
        "--query-count 0 | --query-count must be from 1",
        "--sample 0 | neither 'all' nor a number",
        "--sample 5 | too few vectors for -k 10",
        "--segments 0 | --segments must be from 1",
        "--peers faiss | not 'faiss'",
        "--similarity manhattan | is not one of [euclidean,",
        "--options nonsense | nonsense",
        "--options pq,m=8 | --options pq,m=8: ",
        "--options auto,raw=off | raw=off",
        "--colour | Unknown option"
      })
  void wrongArguments(String flags, String cause) throws IOException {
    eval(file("a.fvecs", wordNet(0, 50, 7)), flags).assertFailed(2, cause);
  }

  @Test
  void badInputGetsOneLineAndNoReport() throws IOException {
    List<float[]> vectors = wordNet(0, 50, 7);
    Path sound = file("sound.fvecs", vectors);
    vectors.get(49)[3] = Float.NaN;
    Path report = folder.resolve("report.html");

    eval(file("two\nlines.fvecs", vectors), "--json --report", report)
        .assertFailed(3, "two\\u000alines.fvecs: row 49: column 3 is NaN");
    eval(sound, "--queries", file("q.fvecs", wordNet(0, 5, 8)))
        .assertFailed(3, "q.fvecs: the queries have 8 dimensions");
    eval(sound, "-k 50").assertFailed(3, "at least 51 rows, and it has 50");
    assertThat(report).doesNotExist();
  }

  @Test
  void replacesAReportOnlyWhenForcedAndAnInputNever() throws IOException {
    Path file = file("a.fvecs", wordNet(0, 50, 7));
    Path queries = file("q.fvecs", wordNet(50, 55, 7));
    Path link = Files.createSymbolicLink(folder.resolve("link.html"), file);
    Path report = Files.writeString(folder.resolve("report.html"), "old");

    eval(file, "--force --report", link).assertFailed(2, "is an input");
    eval(file, "--force --queries", queries, "--report", queries).assertFailed(2, "is an input");
    eval(file, "--force --report", folder).assertFailed(2, "is not a regular file");
    eval(file, "--report", folder.resolve("no/r.html")).assertFailed(2, "an existing folder");
    eval(file, "--report", report).assertFailed(2, "add --force");
    assertThat(report).hasContent("old");

    eval(file, "--peers none --options auto --force --report", report).text();
    assertThat(report).content().startsWith("<!DOCTYPE html>");
    assertThat(folder.toFile().list()).hasSize(4);
  }
}
