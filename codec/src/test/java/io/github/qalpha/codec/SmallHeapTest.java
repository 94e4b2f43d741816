package io.github.qalpha.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wide vectors are flushed and merged, by several writers at once, in a heap that is short. */
class SmallHeapTest {
  private static final List<String> METHODS =
      List.of("auto", "rvq", "pq,m=32", "rvq,m=8", "opq,m=32");

  @ParameterizedTest
  @ValueSource(ints = {384, 4096})
  void nothingFailsAndNothingIsLost(int dimensions, @TempDir Path folder) throws Exception {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                dimensions > 2048 ? "-Xmx320m" : "-Xmx128m",
                "--add-modules=jdk.incubator.vector",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName(),
                folder.toString(),
                Integer.toString(dimensions))
            .redirectErrorStream(true)
            .start();
    List<String> output = child.inputReader().lines().toList();
    assertThat(child.waitFor()).as("%s", output).isZero();
    assertThat(output)
        .filteredOn(line -> line.contains(" found itself among 2400"))
        .hasSize(dimensions > 2048 ? 4 : 5);
    assertThat(output).noneMatch(line -> line.endsWith("without codes"));
  }

  public static void main(String[] args) throws Exception {
    int dimensions = Integer.parseInt(args[1]);
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      List<Callable<String>> writers =
          METHODS.stream()
              .filter(method -> dimensions <= 2048 || !method.startsWith("opq"))
              .<Callable<String>>map(
                  method -> () -> write(Path.of(args[0], method), method, dimensions))
              .toList();
      for (Future<String> outcome : threads.invokeAll(writers)) {
        System.out.println(outcome.get());
      }
    }
  }

  private static String write(Path folder, String method, int dimensions) throws IOException {
    Random random = new Random(1);
    byte[] vector = new byte[dimensions];
    IndexWriterConfig config =
        TrialIndex.config(QalphaVectorsFormat.of(method + ",min=1000")).setMaxBufferedDocs(1200);
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int id = 0; id < 2400; id++) {
        random.nextBytes(vector);
        writer.addDocument(List.of(new KnnByteVectorField("v", vector)));
      }
      writer.forceMerge(1);
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        int found =
            new IndexSearcher(reader)
                .search(new QalphaKnnByteVectorQuery("v", vector, 1), 1)
                .scoreDocs[0]
                .doc;
        QalphaSegmentStats stats =
            QalphaSegmentStats.of(reader.leaves().getFirst().reader(), "v").orElseThrow();
        return method
            + (found == 2399 ? " found itself" : " found another")
            + " among "
            + stats.vectors()
            + (stats.trained() ? ", with codes" : ", without codes");
      }
    }
  }
}
