package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.SlowCodecReaderWrapper;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code raw=bfloat16} and {@code raw=int8}. */
class NarrowRawTest {
  private static final int DIMENSIONS = 50;
  private static final Random NOISE = new Random(1);

  /** The sample was made from bytes, which int8 would keep too well. */
  private static final List<float[]> DOCUMENTS =
      Vectors.map(
          Vectors.documents(2400, DIMENSIONS),
          vector -> VectorUtil.l2normalize(Vectors.jittered(vector, 0.01, NOISE)));

  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  @ParameterizedTest
  @ValueSource(strings = {"raw=bfloat16", "raw=int8"})
  @Retention(RetentionPolicy.RUNTIME)
  private @interface BothWidths {}

  private static TrialIndex index(String options, VectorSimilarityFunction similarity)
      throws IOException {
    return new TrialIndex(QalphaVectorsFormat.of(options), similarity);
  }

  private static List<float[]> rounded(String options, List<float[]> vectors) throws IOException {
    try (TrialIndex index = index(options + ",min=100000", EUCLIDEAN)) {
      return readAndClear(index.add(vectors));
    }
  }

  /** Closing checks the index by searching it, and Lucene asserts that no score overflows. */
  private static List<float[]> readAndClear(TrialIndex index) throws IOException {
    List<float[]> read = index.readBack();
    index.writer().deleteAll();
    return read;
  }

  private static long rawBytesOnDisk(TrialIndex index) throws IOException {
    CodecReader segment = (CodecReader) index.segment();
    return segment
        .getVectorReader()
        .getOffHeapByteSize(segment.getFieldInfos().fieldInfo(FIELD))
        .get("vec");
  }

  @ParameterizedTest
  @CsvSource({
    "raw=bfloat16, EUCLIDEAN, 100, 0.004",
    "raw=bfloat16, COSINE, 100, 0.004",
    "raw=int8, EUCLIDEAN, 54, 0.015",
    "raw=int8, COSINE, 54, 0.015",
    "raw=int8, DOT_PRODUCT, 54, 0.015",
    "raw=int8, MAXIMUM_INNER_PRODUCT, 54, 0.015"
  })
  void narrowVectorsAreNearAndScoredAsTheyAreReadBack(
      String options, VectorSimilarityFunction similarity, long bytes, double error)
      throws IOException {
    try (TrialIndex index = TrialIndex.trained(options, similarity, DOCUMENTS)) {
      assertThat(rawBytesOnDisk(index)).isEqualTo(bytes * DOCUMENTS.size());
      List<float[]> read = index.readBack();
      for (int id = 0; id < read.size(); id++) {
        assertThat(Math.sqrt(VectorUtil.squareDistance(read.get(id), DOCUMENTS.get(id))))
            .isStrictlyBetween(0.0, error);
      }
      assertThat(index.recall(QUERIES)).isGreaterThan(0.92);
      assertThat(index.recall(QUERIES, id -> id % 40 == 0)).isGreaterThan(0.97);
      for (Hit hit : index.search(QUERIES.get(0), 10)) {
        assertThat(hit.score())
            .isCloseTo(similarity.compare(QUERIES.get(0), read.get(hit.id())), within(1e-6f));
      }
    }
  }

  @Test
  void bfloat16RoundsToTheNearestAndTiesToEven() throws IOException {
    float[] given = {1 + 0x1p-8f, 1 + 0x3p-8f, -1 - 0x1.1p-8f, 0x1p-133f, 0};
    assertThat(rounded("raw=bfloat16", List.of(given)))
        .containsExactly(new float[] {1, 1 + 0x1p-6f, -1 - 0x1p-7f, 0x1p-133f, 0});
  }

  @Test
  void int8KeepsLengths() throws IOException {
    for (float[] vector : rounded("raw=int8", DOCUMENTS)) {
      assertThat(VectorUtil.isUnitVector(vector)).isTrue();
    }
  }

  @BothWidths
  void roundingTwiceIsRoundingOnceAtEveryMagnitude(String options) throws IOException {
    Random random = new Random(2);
    for (int dimensions : new int[] {1, 3, 17, 300}) {
      List<float[]> vectors = new ArrayList<>(List.of(new float[dimensions]));
      for (int exponent = -152; exponent < 124; exponent++) {
        for (int copy = 0; copy < 5; copy++) {
          vectors.add(Vectors.jittered(new float[dimensions], Math.scalb(1.0, exponent), random));
        }
      }
      List<float[]> once = rounded(options, vectors);
      assertThat(rounded(options, once)).containsExactlyElementsOf(once);
    }
  }

  @BothWidths
  void mergesWrappersAndOtherFormatsLoseNothingMore(String options) throws IOException {
    List<float[]> sparse =
        IntStream.range(0, 1500).mapToObj(id -> id % 7 == 0 ? null : DOCUMENTS.get(id)).toList();
    List<float[]> expected =
        rounded(
            options,
            IntStream.range(0, 1500).mapToObj(id -> id % 5 == 0 ? null : sparse.get(id)).toList());
    try (TrialIndex index = index(options, EUCLIDEAN);
        TrialIndex copy = index(options, EUCLIDEAN)) {
      for (int from = 0; from < 1500; from += 500) {
        index.add(sparse.subList(from, from + 500)).delete(id -> id % 5 == 0).merge();
      }
      assertThat(index.readBack()).containsExactlyElementsOf(expected);
      copy.writer().addIndexes(Wrappers.reversed(index.segment()));
      assertThat(copy.readBack()).containsExactlyElementsOf(expected.reversed());
      assertThat(rawBytesOnDisk(copy)).isEqualTo(rawBytesOnDisk(index));
      copy.writer().deleteAll();
      copy.switchTo(new Lucene99HnswVectorsFormat())
          .writer()
          .addIndexes(SlowCodecReaderWrapper.wrap(index.segment()));
      index.writer().deleteAll();
      index.writer().addIndexes((CodecReader) copy.segment());
      assertThat(index.readBack()).containsExactlyElementsOf(expected);
    }
  }

  @ParameterizedTest
  @CsvSource({"auto, 200", "raw=bfloat16, 100", "raw=int8, 54"})
  void segmentsOfAllWidthsMergeToTheWritersOwn(String options, long bytes) throws IOException {
    List<float[]> expected = new ArrayList<>();
    try (TrialIndex index = index(options, EUCLIDEAN)) {
      for (String width : List.of("auto", "raw=bfloat16", "raw=int8")) {
        List<float[]> part = DOCUMENTS.subList(expected.size(), expected.size() + 300);
        index.switchTo(QalphaVectorsFormat.of(width + ",min=1")).add(part);
        expected.addAll(rounded(options, rounded(width, part)));
      }
      assertThat(index.recall(QUERIES)).isGreaterThan(0.92);
      index.switchTo(QalphaVectorsFormat.of(options + ",min=1")).merge();
      assertThat(index.readBack()).containsExactlyElementsOf(expected);
      assertThat(rawBytesOnDisk(index)).isEqualTo(900 * bytes);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.92);
    }
  }

  @BothWidths
  void byteVectorsStayExact(String options) throws IOException {
    List<float[]> bytes = Vectors.wholeNumbers(DOCUMENTS.subList(0, 200));
    try (TrialIndex index = index(options, EUCLIDEAN).ofBytes()) {
      index.add(bytes.subList(0, 100)).add(bytes.subList(100, 200)).merge();
      assertThat(index.readBack()).containsExactlyElementsOf(bytes);
      assertThat(rawBytesOnDisk(index)).isEqualTo(200 * DIMENSIONS);
    }
  }

  @BothWidths
  void aVectorThatDoesNotFitIsRefusedAlone(String options) throws IOException {
    // In int8 the second component rounds down, and the scale makes up for it.
    float[] huge = {Float.MAX_VALUE, Float.MAX_VALUE / 127 * 100.4f};
    try (TrialIndex index = index(options, COSINE)) {
      index.writer().addDocument(index.document(0, new float[] {1, 0}));
      for (float[] unfit : List.of(huge, new float[] {Float.MIN_VALUE, 0})) {
        assertThatThrownBy(() -> index.writer().addDocument(index.document(9, unfit)))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContainingAll("field \"v\"", "scale it, or remove " + options);
      }
      index.writer().addDocument(index.document(1, new float[] {0, 1}));
      assertThat(index.search(new float[] {1, 2}, 5)).extracting(Hit::id).containsExactly(1, 0);
    }
  }

  @Test
  void aMergeKeepsFloatsThatDoNotFit() throws IOException {
    List<float[]> vectors = List.of(new float[] {Float.MAX_VALUE, 1}, new float[] {0.1f, 0.3f});
    try (TrialIndex index = index("auto", EUCLIDEAN)) {
      index.add(vectors.subList(0, 1)).add(vectors.subList(1, 2));
      index.switchTo(QalphaVectorsFormat.of("raw=bfloat16")).merge();
      assertThat(readAndClear(index)).containsExactlyElementsOf(vectors);
    }
  }
}
