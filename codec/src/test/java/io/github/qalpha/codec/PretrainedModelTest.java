package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.core.QalphaOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models that are trained once, and the lossy indexes that keep only their codes. */
class PretrainedModelTest {
  private static final int DIMENSIONS = 48;
  private static final List<float[]> DOCUMENTS = Vectors.documents(6000, DIMENSIONS);
  private static final List<float[]> SAMPLE = DOCUMENTS.subList(3000, 6000);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);
  private static final QalphaModel MODEL = train(EUCLIDEAN, "auto");

  @TempDir Path folder;

  private static QalphaModel train(VectorSimilarityFunction similarity, String options) {
    return QalphaModel.train(SAMPLE, similarity, QalphaOptions.parse(options));
  }

  private static byte[] bytes(QalphaModel model) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    model.write(out);
    return out.toByteArray();
  }

  @EveryMethod
  void aSavedModelCodesEverySegmentAndMergesCopy(String options) throws IOException {
    Path file = folder.resolve("my model.qalpha");
    QalphaModel trained = train(COSINE, options);
    trained.save(file);
    assertThat(Files.readAllBytes(file))
        .as("training is repeatable")
        .isEqualTo(bytes(train(COSINE, options)));
    try (TrialIndex index =
        new TrialIndex(QalphaVectorsFormat.of(QalphaModel.load(file)), COSINE)) {
      Files.delete(file);
      assertThat(index.add(DOCUMENTS.subList(0, 1)).stats().method()).isEqualTo(trained.method());
      index.add(DOCUMENTS.subList(1, 40)).add(DOCUMENTS.subList(40, 3000));
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      assertThat(index.merge().stats().reusedCodes()).isEqualTo(3000);
      assertThat(index.stats().reconstructionError())
          .isCloseTo(trained.reconstructionError(), withinPercentage(10));
      assertThat(index.switchTo(new Lucene99HnswVectorsFormat()).recall(QUERIES))
          .as("with no model given")
          .isGreaterThan(0.93);
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aModelThatDoesNotFitRefusesTheDocumentAndLosesNoOther() throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(MODEL), EUCLIDEAN)) {
      index.writer().addDocument(index.document(0, DOCUMENTS.get(0)));
      for (Field unfit :
          List.of(
              new KnnFloatVectorField("short", new float[3]),
              new KnnFloatVectorField("angles", DOCUMENTS.get(0), COSINE))) {
        assertThatThrownBy(() -> index.writer().addDocument(List.of(unfit)))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContainingAll(unfit.name(), "48 dimensions and EUCLIDEAN", "train one");
      }
      assertThat(index.search(QUERIES.get(0), 5)).extracting(Hit::id).containsExactly(0);
    }
  }

  @Test
  void badSamplesAndOptionsAreNamed() {
    QalphaOptions auto = QalphaOptions.AUTO;
    assertThatThrownBy(() -> QalphaModel.train(List.of(), COSINE, auto))
        .hasMessageContaining("empty");
    assertThatThrownBy(() -> QalphaModel.train(List.of(new float[2], new float[3]), COSINE, auto))
        .hasMessageContaining("vector 1 has 3");
    assertThatThrownBy(() -> QalphaModel.train(List.of(new float[] {Float.NaN}), COSINE, auto))
        .hasMessageContaining("vector 0 holds NaN");
    assertThatThrownBy(() -> QalphaVectorsFormat.of(MODEL, "m=8"))
        .hasMessageContaining("no effect with a pre-trained model");
    assertThatThrownBy(() -> QalphaVectorsFormat.of("raw=off"))
        .hasMessageContaining("needs a pre-trained model");
    assertThatThrownBy(() -> MODEL.withLayers(200, SAMPLE)).hasMessageContaining("must be rvq");
  }

  @Test
  void aModelGainsLayersWithoutRetraining() throws IOException {
    QalphaModel shorter = train(EUCLIDEAN, "rvq,m=2,k=32");
    QalphaModel longer = shorter.withLayers(5, SAMPLE);
    assertThat(longer.reconstructionError()).isLessThan(0.8 * shorter.reconstructionError());
    try (TrialIndex index =
        new TrialIndex(QalphaVectorsFormat.of(shorter), EUCLIDEAN)
            .add(DOCUMENTS.subList(0, 1000))) {
      index.switchTo(QalphaVectorsFormat.of(longer)).add(DOCUMENTS.subList(1000, 1100)).merge();
      assertThat(index.stats().reusedCodes()).isEqualTo(1100);
      assertThat(index.stats().method()).isEqualTo(longer.method());
    }
  }

  @ParameterizedTest
  @EnumSource
  void codesAloneAreSearchedAndMergedWithNoFurtherLoss(VectorSimilarityFunction similarity)
      throws IOException {
    QalphaModel model = train(similarity, "rvq,m=8,k=64");
    List<float[]> sparse =
        IntStream.range(0, 3000).mapToObj(i -> i % 7 == 0 ? null : DOCUMENTS.get(i)).toList();
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(model, "raw=off"), similarity)) {
      List<float[]> first = index.add(sparse.subList(0, 1000)).readBack();
      assertThat(VectorUtil.squareDistance(first.get(0), sparse.get(1))).isBetween(0.01f, 0.7f);
      for (int from = 1000; from < 3000; from += 500) {
        index.add(sparse.subList(from, from + 500)).merge();
      }
      assertThat(index.readBack().subList(0, first.size())).containsExactlyElementsOf(first);
      assertThat(index.stats().rawBytes()).isZero();
      assertThat(index.stats().codeBytes() / index.stats().vectors()).isEqualTo(7 + 1 + 3);
      assertThat(index.recall(QUERIES)).isBetween(0.4, 0.9);
      assertThat(index.recall(QUERIES, id -> id % 50 == 1)).isGreaterThan(0.6);
      List<Hit> hits = index.search(QUERIES.get(0), 1, index.filter(id -> id == 1));
      assertThat(hits)
          .containsExactly(new Hit(1, similarity.compare(QUERIES.get(0), first.get(0))));
    }
  }

  @Test
  void codesAloneServeBytesAndASortedIndex() throws IOException {
    List<float[]> bytes = Vectors.wholeNumbers(DOCUMENTS.subList(0, 2000));
    IndexWriterConfig config =
        TrialIndex.config(
                QalphaVectorsFormat.of(
                    QalphaModel.train(bytes, EUCLIDEAN, QalphaOptions.AUTO), "raw=off"))
            .setIndexSort(
                new Sort(
                    IntField.newSortField(TrialIndex.ID, true, SortedNumericSelector.Type.MIN)));
    try (TrialIndex index =
        new TrialIndex(new ByteBuffersDirectory(), config, EUCLIDEAN).ofBytes()) {
      index
          .add(bytes.subList(0, 1200))
          .add(bytes.subList(1200, 2000))
          .delete(id -> id % 5 == 0)
          .merge();
      assertThat(index.stats().rawBytes()).isZero();
      assertThat(index.recall(Vectors.wholeNumbers(QUERIES))).isBetween(0.7, 0.95);
    }
  }

  @Test
  void anotherModelKeepsDecodedVectorsRatherThanLoseMore() throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(MODEL, "raw=off"), EUCLIDEAN)) {
      List<float[]> decoded = index.add(DOCUMENTS.subList(0, 500)).readBack();
      index
          .switchTo(QalphaVectorsFormat.of(train(EUCLIDEAN, "seed=1"), "raw=off"))
          .add(DOCUMENTS.subList(500, 600))
          .merge();
      assertThat(index.readBack().subList(0, 500)).containsExactlyElementsOf(decoded);
      index.add(DOCUMENTS.subList(600, 700)).merge();
      assertThat(index.readBack().subList(0, 500))
          .as("nor in the next merge")
          .containsExactlyElementsOf(decoded);
      assertThat(index.stats().calibratedRecall()).isNaN();
      assertThat(index.stats().relativeError()).isNaN();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "seed=1"})
  void codesBehindAWrapperAreNotCodedAgain(String training) throws IOException {
    try (TrialIndex source = new TrialIndex(QalphaVectorsFormat.of(MODEL, "raw=off"), EUCLIDEAN);
        TrialIndex target =
            new TrialIndex(
                QalphaVectorsFormat.of(train(EUCLIDEAN, training), "raw=off"), EUCLIDEAN)) {
      List<float[]> decoded = source.add(DOCUMENTS.subList(0, 500)).readBack();
      target.writer().addIndexes(Wrappers.reversed(source.segment()));
      assertThat(target.readBack()).containsExactlyElementsOf(decoded.reversed());
    }
  }

  @Test
  void trueVectorsBehindAWrapperAreCodedAndDropped() throws IOException {
    try (TrialIndex source = new TrialIndex(new QalphaVectorsFormat(), EUCLIDEAN);
        TrialIndex target = new TrialIndex(QalphaVectorsFormat.of(MODEL, "raw=off"), EUCLIDEAN)) {
      target
          .writer()
          .addIndexes(Wrappers.reversed(source.add(DOCUMENTS.subList(0, 500)).segment()));
      assertThat(target.stats().rawBytes()).isZero();
      assertThat(target.stats().calibratedRecall()).isBetween(0.5, 0.97);
    }
  }

  @Test
  void mergedCodesReportTheirTrueErrorAndNoRecall() throws IOException {
    try (TrialIndex index = new TrialIndex(QalphaVectorsFormat.of(MODEL, "raw=off"), EUCLIDEAN)) {
      index.add(DOCUMENTS.subList(0, 1000));
      assertThat(index.stats().calibratedRecall()).isCloseTo(index.recall(QUERIES), within(0.06));
      // Longer vectors than the model knows, so its own error would be a false figure too.
      List<float[]> drifted =
          Vectors.map(DOCUMENTS.subList(1000, 3000), v -> Vectors.affine(v, 2, 0));
      index.add(drifted.subList(0, 1999)).merge().add(drifted.subList(1999, 2000)).merge();
      List<float[]> given = Vectors.joined(DOCUMENTS.subList(0, 1000), drifted);
      List<float[]> read = index.readBack();
      double error =
          IntStream.range(0, 3000)
              .mapToDouble(i -> VectorUtil.squareDistance(given.get(i), read.get(i)))
              .average()
              .orElseThrow();
      assertThat(index.stats().reconstructionError()).isCloseTo(error, withinPercentage(10));
      assertThat(index.stats().calibratedRecall()).isNaN();
    }
  }

  @Test
  void aModelOfUnitVectorsDoesNotDropLengths() throws IOException {
    QalphaModel unit = train(MAXIMUM_INNER_PRODUCT, "auto");
    List<float[]> longer =
        Vectors.map(DOCUMENTS.subList(0, 1500), v -> Vectors.affine(v, 2 + 5 * v[0], 0));
    try (TrialIndex index =
        new TrialIndex(QalphaVectorsFormat.of(unit), MAXIMUM_INNER_PRODUCT).add(longer)) {
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      index.switchTo(QalphaVectorsFormat.of(unit, "raw=off"));
      assertThatThrownBy(() -> index.add(longer))
          .hasMessageContaining("would lose this one's length");
    }
  }
}
