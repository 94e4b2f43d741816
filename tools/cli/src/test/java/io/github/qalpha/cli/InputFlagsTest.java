package io.github.qalpha.cli;

import static io.github.qalpha.cli.Run.qalpha;
import static io.github.qalpha.input.TestVectors.wordNet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.input.FormatWriter;
import io.github.qalpha.input.TestVectors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.TypeConversionException;

class InputFlagsTest {
  private static final Path FIXTURES = Path.of("../input/src/test/resources/fixtures");

  @TempDir Path folder;

  private Run train(Path output, Object... input) {
    List<Object> arguments = new ArrayList<>(List.of("train", "-o", output, "--force", "--json"));
    arguments.addAll(List.of("--options=pq,m=4,k=16,lists=2", "--sample=300", "--seed=3"));
    arguments.addAll(List.of(input));
    return qalpha(arguments.toArray());
  }

  private static Run eval(Object... input) {
    List<Object> arguments =
        new ArrayList<>(List.of("eval", "-k2", "--peers=none", "--options=auto", "--json"));
    arguments.addAll(List.of(input));
    return qalpha(arguments.toArray());
  }

  @Test
  void theSameVectorsGiveTheSameModelInEveryFormat() throws IOException {
    List<float[]> vectors = wordNet(0, 500, 16);
    Path expected = folder.resolve("expected.qalpha");
    Path first = TestVectors.fvecs(folder.resolve("first.fvecs"), vectors.subList(0, 123));
    Path rest = TestVectors.fvecs(folder.resolve("rest.fvecs"), vectors.subList(123, 500));
    assertThat(train(expected, first, rest).json().get("rows").intValue()).isEqualTo(500);

    Path model = folder.resolve("model.qalpha");
    for (Path input : new FormatWriter(folder, vectors).all()) {
      train(model, input, "--dims=16").text();
      assertThat(model).as("from %s", input).hasSameBinaryContentAs(expected);
    }
  }

  @Test
  void queriesHaveAColumnOfTheirOwnOrThatOfTheVectors() throws IOException {
    Path npz = FIXTURES.resolve("two.npz");
    Path parquet = FIXTURES.resolve("two.parquet");
    Path raw = Files.write(folder.resolve("queries.f32"), new byte[3 * 5 * Float.BYTES]);
    assertThat(queries(eval(npz, "--column=base", "--queries", npz, "--query-column=queries")))
        .isEqualTo(2);
    assertThat(queries(eval(parquet, "--column=body", "--queries", parquet))).isEqualTo(7);
    assertThat(queries(eval(parquet, "--column=body", "--queries", raw))).isEqualTo(3);
    eval(parquet, "--column=body", "--queries", npz)
        .assertFailed(3, "choose with --query-column from 'base'");
  }

  @Test
  void aQueryColumnAloneIsReadFromEveryFileOfVectors() throws IOException {
    Path first = FIXTURES.resolve("two.npz");
    Path second = Files.copy(first, folder.resolve("second.npz"));

    assertThat(queries(eval(first, second, "--column=base", "--query-column=queries")))
        .isEqualTo(4);
  }

  @Test
  void saysHowManyRowsHaveNoVector() {
    Run run = eval(FIXTURES.resolve("null-row.parquet"));
    assertThat(run.json().at("/input/rows").intValue()).isEqualTo(6);
    assertThat(run.err()).contains("null-row.parquet: left out 1 of 7 rows, which have no vector");
  }

  @Test
  void flagsSayWhatANameDoesNot() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("export"), "a;b,0.5,1.5,2.5\n".repeat(9), StandardCharsets.UTF_16LE);
    eval(file).assertFailed(3, "add --format");
    eval(file, "--format=excel").assertFailed(2, "--format takes an extension");
    eval(file, "--format=csv").assertFailed(3, "add --encoding");
    Run run = eval(file, "--format=csv", "--encoding=UTF-16LE", "--separator=,");
    assertThat(run.json().at("/input/dimensions").intValue()).isEqualTo(3);
  }

  private static int queries(Run run) {
    JsonNode input = run.json().get("input");
    return input.get("queries").intValue();
  }

  @Test
  void noInputIsReplaced() throws IOException {
    Path first = TestVectors.fvecs(folder.resolve("1.fvecs"), wordNet(0, 200, 16));
    Path second = TestVectors.fvecs(folder.resolve("2.fvecs"), wordNet(200, 400, 16));
    train(second, first, second).assertFailed(2, "is an input");
    train(second, folder).assertFailed(2, "is an input");
    for (int run = 0; run < 2; run++) {
      assertThat(train(folder.resolve("m.qalpha"), folder).json().get("rows").intValue())
          .isEqualTo(400);
    }
    train(folder.resolve("m.qalpha"), first, "--dims=0")
        .assertFailed(2, "--dims must be from 1 to 4096");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "7|7",
        "20k|20000",
        "1.1K|1100",
        "1.5M|1500000",
        "20,000|20000",
        "1_000_000|1000000",
        "1e5|100000"
      })
  void sampleSizes(String text, int rows) {
    assertThat(new VectorFileCommand.SampleSize().convert(text)).isEqualTo(rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "0k", "-1", "k", "20.000", "2,5k", "1.0005k", "1000M", "20kb"})
  void notSampleSizes(String text) {
    assertThatThrownBy(() -> new VectorFileCommand.SampleSize().convert(text))
        .isInstanceOf(TypeConversionException.class)
        .hasMessageContaining("such as 20000 or 20k");
  }
}
