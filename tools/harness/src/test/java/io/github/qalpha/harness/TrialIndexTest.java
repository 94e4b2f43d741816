package io.github.qalpha.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Progress;
import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrialIndexTest {
  private static final int VECTORS = 600;
  private static final int RAW_BYTES = 384 * Float.BYTES;
  private static final Workload WORDS =
      new Workload(
          WordNetSample.load().vectors().subList(0, VECTORS),
          WordNetSample.load().vectors().subList(VECTORS, VECTORS + 10),
          Similarity.EUCLIDEAN);

  @TempDir Path folder;

  private TrialIndex open(LuceneContender contender, int segments) throws IOException {
    contender.build(WORDS, new Layout(segments), folder, Progress.SILENT);
    return contender.open(WORDS, folder);
  }

  private static Setting withCandidates(int count, TrialIndex index, Task task) {
    return index.ladders(task).getFirst().get(Peer.candidates(task.k()).indexOf(count));
  }

  @Test
  void aPeerIsRescoredOnceForAllSegments() throws IOException {
    try (TrialIndex index = open(Peer.HNSW_1BIT, 7)) {
      Grade grade = Grade.of(withCandidates(80, index, Task.of(WORDS, 10, Progress.SILENT)));
      assertThat(index.segments()).isEqualTo(7);
      assertThat(grade.rawVectorsRead()).isEqualTo(80);
      assertThat(grade.recall()).isGreaterThan(0.97);
      assertThat((index.diskBytes() - index.searchBytes()) / VECTORS)
          .isBetween((long) RAW_BYTES, RAW_BYTES + 5L);
    }
  }

  @Test
  void aNarrowFilterGivesAllThatPass() throws IOException {
    try (TrialIndex index = open(QalphaContender.of(QalphaOptions.AUTO), 2)) {
      RowFilter filter = RowFilter.random(1);
      ExactNeighbours truth = ExactNeighbours.find(WORDS, 10, filter, Progress.SILENT);
      Task filtered = new Task(WORDS.queries(), 10, filter, truth, null);
      assertThat(QalphaContender.untuned(index, filtered).hits(0).rows())
          .containsExactlyInAnyOrder(truth.rows().getFirst());
    }
  }

  @Test
  void aColdQueryReadsItsCandidatesAndNotTheWholeFile() throws IOException {
    try (TrialIndex index = open(Peer.HNSW_1BIT, 3)) {
      Setting setting = withCandidates(20, index, Task.of(WORDS, 10, Progress.SILENT));
      Optional<ColdRun> cold = ColdRun.measure(setting, index, 10);
      assumeTrue(cold.isPresent(), "the temporary folder is not on a disk under Linux");
      assertThat(cold.orElseThrow().kilobytes())
          .isBetween(20.0 * RAW_BYTES / 1024, VECTORS * RAW_BYTES / 1024 / 2.0);
    }
  }
}
