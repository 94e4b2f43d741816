package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The heap that segments report is what the collector finds them to hold. */
class HeldHeapTest {
  private static final int DIMENSIONS = 384;

  @ParameterizedTest
  @ValueSource(strings = {"auto,axes=256,lists=400", "rvq,m=4", "pq,m=16"})
  void toWithinAQuarter(String options, @TempDir Path folder) throws Exception {
    List<float[]> vectors = Vectors.documents(4000, DIMENSIONS);
    try (TrialIndex index =
        new TrialIndex(
            FSDirectory.open(folder),
            TrialIndex.config(QalphaVectorsFormat.of(options + ",min=1")),
            EUCLIDEAN)) {
      index.add(vectors.subList(0, 3000)).add(vectors.subList(3000, 3500));
      index.add(vectors.subList(3500, 4000)).writer().commit();
    }
    List<String> lines =
        ChildJvm.run(
                List.of("-XX:MarkSweepAlwaysCompactCount=1", "-XX:-UseTLAB"),
                HeldHeapTest.class,
                folder)
            .lines()
            .toList();
    assertThat(Long.parseLong(lines.get(lines.size() - 2)))
        .isCloseTo(Long.parseLong(lines.getLast()), withinPercentage(25));
  }

  /** Prints what a reader reports, and what is freed when it goes. */
  public static void main(String[] args) throws IOException {
    try (Directory directory = FSDirectory.open(Path.of(args[0]))) {
      long held = usedWhileOpen(directory);
      System.out.println(held - used());
    }
  }

  private static long usedWhileOpen(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      new IndexSearcher(reader)
          .search(new QalphaKnnFloatVectorQuery(TrialIndex.FIELD, new float[DIMENSIONS], 10), 10);
      List<QalphaHeapPart> parts = new ArrayList<>();
      for (LeafReaderContext leaf : reader.leaves()) {
        parts.addAll(QalphaSegmentStats.of(leaf.reader(), TrialIndex.FIELD).orElseThrow().heap());
      }
      System.out.println(QalphaHeapPart.bytes(parts));
      return used();
    }
  }

  private static long used() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
