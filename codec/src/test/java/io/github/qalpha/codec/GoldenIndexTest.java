package io.github.qalpha.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Indexes and models that a release wrote, which every later one must open whole. The archives are
 * never rewritten: a new format version adds its own, through {@link GoldenIndexes}.
 */
class GoldenIndexTest {
  private static final List<String> VERSIONS = List.of("v1", "v2", "v3", "v4");

  @TempDir Path folder;

  static Stream<Arguments> archives() {
    return VERSIONS.stream()
        .flatMap(
            version ->
                GoldenIndexes.casesOf(version).stream()
                    .map(golden -> Arguments.of(version, golden)));
  }

  private void unpack(String version, GoldenIndexes.Case golden) throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(
            getClass().getResourceAsStream("/golden/" + version + "/" + golden.name() + ".zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Files.copy(zip, folder.resolve(entry.getName()));
      }
    }
  }

  private void assertExpectedHits(TrialIndex index, GoldenIndexes.Case golden) throws IOException {
    List<String> expected = Files.readAllLines(folder.resolve(GoldenIndexes.HITS));
    List<Hit> hits = golden.hits(index);
    assertThat(hits).hasSameSizeAs(expected).isNotEmpty();
    for (int i = 0; i < hits.size(); i++) {
      String[] idAndScore = expected.get(i).split(" ", 2);
      assertThat(hits.get(i).id()).isEqualTo(Integer.parseInt(idAndScore[0]));
      assertThat(hits.get(i).score())
          .isCloseTo(Float.parseFloat(idAndScore[1]), withinPercentage(0.01));
    }
  }

  @ParameterizedTest
  @MethodSource("archives")
  void opensGivesItsHitsAndMerges(String version, GoldenIndexes.Case golden) throws IOException {
    unpack(version, golden);
    QalphaModel model = QalphaModel.load(folder.resolve(GoldenIndexes.MODEL));
    try (TrialIndex index = golden.open(folder, model)) {
      assertExpectedHits(index, golden);
      index.merge();
      assertThat(index.stats().reusedCodes())
          .as("the model file is the segments' own")
          .isEqualTo(index.stats().vectors());
      assertExpectedHits(index, golden);
      if (!golden.storage().startsWith("raw=")) {
        assertThat(index.readBack())
            .containsExactlyElementsOf(
                golden.documents().stream().filter(Objects::nonNull).toList());
      }
    }
  }

  /** Rounding may differ between processors, and with it a rare choice of atom. */
  @ParameterizedTest
  @MethodSource("archives")
  void itsModelStillCodesAsItDid(String version, GoldenIndexes.Case golden, @TempDir Path other)
      throws IOException {
    unpack(version, golden);
    QalphaModel model = QalphaModel.load(folder.resolve(GoldenIndexes.MODEL));
    try (TrialIndex old = golden.open(folder, model);
        TrialIndex fresh = golden.open(other, model).add(golden.documents())) {
      List<Integer> before = golden.hits(old).stream().map(Hit::id).toList();
      assertThat(golden.hits(fresh))
          .filteredOn(hit -> !before.contains(hit.id()))
          .hasSizeLessThan(before.size() / 10);
    }
  }

  @ParameterizedTest
  @FieldSource("io.github.qalpha.codec.GoldenIndexes#SELF_TRAINED")
  void aSegmentsOwnListsAndUntrainedCodesOpen(GoldenIndexes.Case golden) throws IOException {
    unpack("v4", golden);
    try (TrialIndex index = golden.open(folder, null)) {
      assertExpectedHits(index, golden);
      assertThat(index.allStats())
          .extracting(stats -> stats.lists() > 1)
          .containsExactly(false, true);
      assertThat(index.merge().readBack())
          .containsExactlyElementsOf(golden.documents().stream().filter(Objects::nonNull).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"v3", "v4"})
  void storedCurvesStillSteerASearch(String version) throws IOException {
    unpack(version, GoldenIndexes.CALIBRATED);
    try (TrialIndex index = GoldenIndexes.CALIBRATED.open(folder, null)) {
      Set<String> exact = hits(index, "probes=1000");
      assertThat(hits(index, "recall=0.5"))
          .filteredOn(exact::contains)
          .hasSizeBetween(exact.size() / 2, exact.size() * 95 / 100);
      assertThat(hits(index, "recall=0.95"))
          .filteredOn(exact::contains)
          .hasSizeGreaterThan(exact.size() * 95 / 100);
    }
  }

  private static Set<String> hits(TrialIndex index, String effort) throws IOException {
    QalphaSearchStrategy strategy = QalphaSearchStrategy.of(effort + ",rescore=100");
    List<float[]> queries = Vectors.queries(GoldenIndexes.DIMENSIONS);
    Set<String> hits = new HashSet<>();
    for (int query = 0; query < queries.size(); query++) {
      for (Hit hit :
          TrialIndex.hits(
              index.reader(), index.ownKnn(queries.get(query), 10, null, strategy), 10)) {
        hits.add(query + " " + hit.id());
      }
    }
    return hits;
  }

  @ParameterizedTest
  @FieldSource("VERSIONS")
  void aSegmentWithoutCodesOpens(String version) throws IOException {
    GoldenIndexes.Case golden = GoldenIndexes.EXACT;
    unpack(version, golden);
    try (TrialIndex index = golden.open(folder, null)) {
      assertExpectedHits(index, golden);
      assertThat(index.allStats()).noneMatch(QalphaSegmentStats::trained);
      assertThat(index.switchTo(new QalphaVectorsFormat()).merge().stats().trained()).isTrue();
    }
  }
}
