package io.github.qalpha.cli;

import static io.github.qalpha.cli.Run.qalpha;
import static io.github.qalpha.input.TestVectors.wordNet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.input.TestVectors;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.io.file.PathUtils;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainAndInspectTest {
  private static final String OPTIONS = "pq,m=4,k=16,p=16,lists=8";

  @TempDir Path folder;

  private Path vectors() throws IOException {
    return TestVectors.fvecs(folder.resolve("words.fvecs"), wordNet(0, 2000, 32));
  }

  /** Adds a segment, with the field "v" in the given format and "other" in Lucene's. */
  private Path addSegment(KnnVectorsFormat format, List<float[]> vectors) throws IOException {
    Path index = folder.resolve("my index");
    Lucene104Codec codec =
        new Lucene104Codec() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return field.equals("v") ? format : new Lucene99HnswVectorsFormat();
          }
        };
    try (Directory directory = FSDirectory.open(index);
        IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setCodec(codec))) {
      for (float[] vector : vectors) {
        writer.addDocument(List.of(new KnnFloatVectorField("v", vector)));
      }
      writer.addDocument(List.of(new KnnByteVectorField("other", new byte[] {1, 2})));
    }
    return index;
  }

  private static JsonNode field(JsonNode inspection, int segment, int field) {
    JsonNode segments = inspection.get("segments");
    return segments.get(segment).get("fields").get(field);
  }

  private static Map<String, String> snapshot(Path index) throws IOException {
    Map<String, String> files = new TreeMap<>();
    for (File file : index.toFile().listFiles()) {
      files.put(
          file.getName(),
          file.lastModified() + " " + Arrays.hashCode(Files.readAllBytes(file.toPath())));
    }
    return files;
  }

  @Test
  void aTrainedModelCodesASmallSegment() throws IOException {
    Path model = folder.resolve("my model.qalpha");
    JsonNode trained =
        qalpha("train", vectors(), "--options", OPTIONS, "--sample", 1500, "-o", model, "--json")
            .json();
    assertThat(String.join(" ", Run.keys(trained)))
        .isEqualTo(
            "file rows similarity similarity_guessed vectors model model_bytes dimensions similarities method reconstruction_error relative_error");
    assertThat(trained.get("vectors").intValue()).isEqualTo(1500);
    assertThat(trained.get("model_bytes").longValue()).isEqualTo(Files.size(model));

    Path index =
        addSegment(QalphaVectorsFormat.of(QalphaModel.load(model)), wordNet(2000, 2500, 32));
    JsonNode codes = field(qalpha("inspect", index, "--json").json(), 0, 0).get("qalpha");
    assertThat(codes.get("trained").booleanValue()).isTrue();
    assertThat(codes.get("method")).isEqualTo(trained.get("method"));
  }

  @Test
  void trainingRepeatsAndLosesNothing() throws IOException {
    Path file = vectors();
    Path model = folder.resolve("m.qalpha");
    assertThat(qalpha("train", file, "--options", OPTIONS, "-o", model).text())
        .contains("Trained on 2,000 of 2,000 vectors of 32 dimensions", "Wrote " + model);
    byte[] first = Files.readAllBytes(model);

    qalpha("train", file, "-o", model).assertFailed(2, "add --force");
    qalpha("train", file, "-o", file, "--force").assertFailed(2, "is an input");
    qalpha("train", file, "-o", model, "--force", "--similarity", "dot_product")
        .assertFailed(3, "row 0: its length is");
    assertThat(model).hasBinaryContent(first);

    Files.writeString(model, "stale");
    qalpha("train", file, "--options", OPTIONS, "-o", model, "--force").text();
    assertThat(model).hasBinaryContent(first);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("words.fvecs", "m.qalpha");
  }

  @Test
  void theErrorHasAScaleAndInspectRepeatsIt() throws IOException {
    Path model = folder.resolve("my model.qalpha");
    Path file = vectors();
    String text = qalpha("train", file, "--options", OPTIONS, "--sample", "1k", "-o", model).text();
    assertThat(text)
        .containsSubsequence(
            "Trained on 1,000 of 2,000",
            "a guess",
            "% of the vectors' variance",
            "qalpha eval " + file + " --model '" + model + "'",
            "QalphaModel.load(Path.of(\"" + model + "\"))",
            "model=my model.qalpha");

    JsonNode json = qalpha("inspect", model, "--json").json();
    assertThat(String.join(" ", Run.keys(json)))
        .isEqualTo(
            "model model_bytes dimensions similarities method reconstruction_error relative_error");
    assertThat(json.get("similarities").toString()).isEqualTo("[\"euclidean\"]");
    assertThat(json.get("relative_error").doubleValue()).isStrictlyBetween(0.05, 1.0);
    assertThat(qalpha("inspect", model).text().lines())
        .contains(
            text.lines().filter(line -> line.matches("Me(thod|an).*")).toArray(String[]::new));

    qalpha("train", model, "-o", folder.resolve("other"))
        .assertFailed(3, "it is a model, not vectors");
    Files.write(model, Arrays.copyOf(Files.readAllBytes(model), 100));
    qalpha("inspect", model).assertFailed(3, "or a damaged one; write one with 'qalpha train'");
  }

  @Test
  void inspectShowsEverySegmentAndChangesNothing() throws IOException {
    addSegment(QalphaVectorsFormat.of(OPTIONS + ",min=1"), wordNet(0, 1000, 32));
    Path index = addSegment(new QalphaVectorsFormat(), wordNet(0, 3, 32));
    Files.delete(index.resolve(IndexWriter.WRITE_LOCK_NAME));
    Map<String, String> before = snapshot(index);

    JsonNode json = qalpha("inspect", index, "--json").json();
    JsonNode codes = field(json, 0, 0).get("qalpha");
    assertThat(Run.keys(json)).containsExactly("directory", "segments");
    assertThat(Run.keys(json.get("segments").get(0)))
        .containsExactly("name", "documents", "deleted_documents", "fields");
    assertThat(String.join(" ", Run.keys(codes)))
        .isEqualTo(
            "trained options method code_bytes dictionary_bytes raw_bytes lists smallest_list"
                + " largest_list list_imbalance reconstruction_error relative_error calibrated_recall searched_exactly codes copies format_version");
    assertThat(codes.get("searched_exactly").booleanValue()).isFalse();
    assertThat(field(json, 1, 0).get("qalpha").get("searched_exactly").booleanValue()).isTrue();
    assertThat(codes.get("lists").intValue()).isEqualTo(8);
    assertThat(codes.get("raw_bytes").longValue()).isEqualTo(1000 * 32 * 4);
    assertThat(codes.get("relative_error").doubleValue()).isStrictlyBetween(0.0, 1.0);
    assertThat(field(json, 1, 0).get("qalpha").get("relative_error").isNull()).isTrue();
    assertThat(field(json, 0, 1).toString())
        .isEqualTo(
            """
            {"name":"other","format":"Lucene99HnswVectorsFormat","dimensions":2,"vectors":1,"qalpha":null}""");
    assertThat(qalpha("inspect", index).text())
        .containsSubsequence(
            "Segment _0: 1,001 documents",
            "Field v: 1,000 vectors of 32",
            "method  pq,m=4",
            "raw vectors 128.0 kB",
            "lists   8, of",
            "of the variance",
            "Segment _1",
            "method  exact");
    assertThat(snapshot(index)).isEqualTo(before);
  }

  @Test
  void inspectTellsUntrainedCodesFromListsWithCopies() throws IOException {
    addSegment(QalphaVectorsFormat.of("auto,copies=2"), wordNet(0, 100, 32));
    Path index = addSegment(QalphaVectorsFormat.of("auto,copies=2"), wordNet(0, 4096, 32));

    JsonNode json = qalpha("inspect", index, "--json").json();
    JsonNode small = field(json, 0, 0).get("qalpha");
    JsonNode large = field(json, 1, 0).get("qalpha");
    assertThat(small.get("codes").textValue()).isEqualTo("untrained");
    assertThat(small.get("copies").intValue()).isEqualTo(1);
    assertThat(small.get("calibrated_recall").isNull()).isTrue();
    assertThat(large.get("codes").textValue()).isEqualTo("trained");
    assertThat(large.get("copies").intValue()).isEqualTo(2);
    assertThat(qalpha("inspect", index).text())
        .containsSubsequence(
            "codes   untrained",
            "Segment _1",
            "lists   64, of",
            "each vector is in 2;",
            "recall  0.9")
        .containsOnlyOnce("recall  ")
        .doesNotContain("NaN", "earlier release");
  }

  @Test
  void inspectMarksAnEarlierFormat() throws IOException {
    Path golden = Path.of("../../codec/src/test/resources/golden/v3/auto.zip");
    try (FileSystem zip = FileSystems.newFileSystem(golden)) {
      PathUtils.copyDirectory(zip.getPath("/"), folder);
    }
    assertThat(qalpha("inspect", folder).text()).contains("format  3, from an earlier release");
  }

  @Test
  void inspectExplainsWhatItCannotOpen() throws IOException {
    qalpha("inspect", folder.resolve("absent")).assertFailed(3, "absent: no such folder");
    qalpha("inspect", folder).assertFailed(3, "no Lucene index here");
    assertThat(folder).isEmptyDirectory();
    qalpha("inspect", vectors()).assertFailed(3, "not a Qalpha model");

    Path index = addSegment(new QalphaVectorsFormat(), wordNet(0, 3, 32));
    Files.writeString(index.resolve("_0.cfs"), "damaged");
    qalpha("inspect", index).assertFailed(3, "the index is unreadable");

    Path foreign = folder.resolve("foreign");
    IndexWriterConfig config =
        new IndexWriterConfig().setCodec(new FilterCodec("Foreign", new Lucene104Codec()) {});
    try (Directory directory = FSDirectory.open(foreign);
        IndexWriter writer = new IndexWriter(directory, config)) {
      writer.addDocument(List.of());
    }
    qalpha("inspect", foreign).assertFailed(3, "needs a codec that qalpha lacks");
  }
}
