package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.kernel.Kernels;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** JVMs that are short of heap or have no SIMD. */
@Timeout(300)
class OtherJvmTest {
  private static final int DIMENSIONS = 128;

  @TempDir Path folder;

  /** lucene#14554. The vectors take 100 MB. */
  @Test
  void aMergeLargerThanTheHeapSucceeds() throws Exception {
    List<float[]> real = Vectors.documents(10_000, DIMENSIONS);
    Random random = new Random(1);
    try (TrialIndex index =
        new TrialIndex(
            FSDirectory.open(folder),
            TrialIndex.config(QalphaVectorsFormat.of("min=20000")),
            EUCLIDEAN)) {
      for (int segment = 0; segment < 20; segment++) {
        index.add(Vectors.map(real, vector -> Vectors.jittered(vector, 0.05, random)));
      }
      index.writer().close();
      assertThat(
              ChildJvm.run(
                  List.of("-Xmx64m", "--add-modules=jdk.incubator.vector"), Merge.class, folder))
          .contains("200000 vectors, pq,");
      assertThat(
              index
                  .switchTo(new QalphaVectorsFormat())
                  .recall(Vectors.map(real.subList(0, 20), v -> Vectors.jittered(v, 0.05, random))))
          .isGreaterThan(0.9);
    }
  }

  @Test
  void scalarKernelsSayWhyAndWriteWhatSimdReads() throws Exception {
    try (TrialIndex index =
        new TrialIndex(
            FSDirectory.open(folder), TrialIndex.config(new QalphaVectorsFormat()), EUCLIDEAN)) {
      List<float[]> vectors = Vectors.documents(1800, DIMENSIONS);
      index.add(vectors.subList(0, 900)).add(vectors.subList(900, 1800)).writer().close();
      assertThat(ChildJvm.run(List.of(), Merge.class, folder))
          .contains("scalar kernels", "--add-modules jdk.incubator.vector", "1800 vectors, pq,");
      assertThat(index.switchTo(new QalphaVectorsFormat()).recall(Vectors.queries(DIMENSIONS)))
          .isGreaterThan(0.93);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:TieredStopAtLevel=1, needs the C2 compiler",
    "-XX:TieredStopAtLevel=3, needs the C2 compiler",
    "-Xint, needs the C2 compiler",
    "-XX:-UseFMA, needs fused multiply-add",
    "-XX:MaxVectorSize=8, neither AVX2 nor NEON",
    "'--limit-modules=java.base,jdk.incubator.vector', add the module jdk.management"
  })
  void aJvmThatCannotCompileVectorCodeGetsTheScalarKernels(String flag, String reason)
      throws Exception {
    assertThat(ChildJvm.run(List.of("--add-modules=jdk.incubator.vector", flag), NameKernels.class))
        .contains(reason, "kernels: scalar");
  }

  @Test
  void c2AloneGetsTheSameKernelsAsTheDefault() throws Exception {
    assertThat(
            ChildJvm.run(
                List.of("--add-modules=jdk.incubator.vector", "-XX:-TieredCompilation"),
                NameKernels.class))
        .contains("kernels: " + Kernels.BEST.name());
  }

  static final class NameKernels {
    private NameKernels() {}

    public static void main(String[] args) {
      System.out.println("kernels: " + Kernels.BEST.name());
    }
  }

  /** Merges the index in a folder, and describes the result. */
  static final class Merge {
    private Merge() {}

    public static void main(String[] args) throws IOException {
      try (Directory directory = FSDirectory.open(Path.of(args[0]));
          IndexWriter writer =
              new IndexWriter(directory, TrialIndex.config(new QalphaVectorsFormat()))) {
        writer.forceMerge(1);
        try (DirectoryReader reader = DirectoryReader.open(writer)) {
          System.out.println(QalphaSegmentStats.of(reader.leaves().get(0).reader(), FIELD));
        }
      }
    }
  }
}
