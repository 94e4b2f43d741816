package io.github.qalpha.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Merges in a small heap hold up nobody, and take little heap for each vector. */
class MergePressureTest {
  /** A small young generation leaves the heap to what the writer holds. */
  private static String run(String heap, String scenario, Path folder) throws Exception {
    return ChildJvm.run(
        List.of("--add-modules=jdk.incubator.vector", "-Xmn4m", heap),
        MergePressureTest.class,
        scenario,
        folder);
  }

  @Test
  void flushesAndMergesPassAMergeThatIsPausedInAWrite(@TempDir Path folder) throws Exception {
    assertThat(run("-Xmx96m", "paused", folder))
        .contains("beside the paused merge: 10000 with lists", "in the end: 15000 with lists");
  }

  @Test
  void aMillionVectorsMergeInTheHeapOfAFew(@TempDir Path folder) throws Exception {
    assertThat(run("-Xmx28m", "large", folder)).contains("merged: 1000000 with lists");
  }

  public static void main(String[] args) throws Exception {
    // A writer that waits for the paused merge would wait for ever.
    Thread.ofPlatform()
        .daemon()
        .start(
            () -> {
              LockSupport.parkNanos(TimeUnit.MINUTES.toNanos(5));
              Runtime.getRuntime().halt(1);
            });
    try (Directory directory = FSDirectory.open(Path.of(args[1], "index"))) {
      if (args[0].equals("paused")) {
        pauseAMerge(directory, Path.of(args[1], "other"));
      } else {
        try (IndexWriter writer =
            new IndexWriter(
                directory, TrialIndex.config(new QalphaVectorsFormat()).setMaxBufferedDocs(4000))) {
          add(writer, 1_000_000, 8);
          writer.forceMerge(1);
          report("merged", writer);
        }
      }
    }
  }

  private static void pauseAMerge(Directory directory, Path otherFolder) throws Exception {
    CountDownLatch paused = new CountDownLatch(1);
    Semaphore resumed = new Semaphore(0);
    Directory pausing =
        new FilterDirectory(directory) {
          @Override
          public IndexOutput createTempOutput(String prefix, String suffix, IOContext context)
              throws IOException {
            if (suffix.equals("qalpha")
                && context.context() == IOContext.Context.MERGE
                && paused.getCount() > 0) {
              paused.countDown();
              resumed.acquireUninterruptibly();
            }
            return super.createTempOutput(prefix, suffix, context);
          }
        };
    ConcurrentMergeScheduler oneThread = new ConcurrentMergeScheduler();
    oneThread.setMaxMergesAndThreads(6, 1);
    try (IndexWriter writer =
            new IndexWriter(
                pausing,
                TrialIndex.config(QalphaVectorsFormat.of("bytes=120"))
                    .setMaxBufferedDocs(5000)
                    .setMergeScheduler(oneThread));
        Directory otherDirectory = FSDirectory.open(otherFolder);
        IndexWriter other =
            new IndexWriter(
                otherDirectory,
                TrialIndex.config(new QalphaVectorsFormat()).setMaxBufferedDocs(5000))) {
      add(writer, 10_000, 256);
      writer.forceMerge(1, false);
      paused.await();
      add(writer, 5000, 256);
      add(other, 10_000, 256);
      other.forceMerge(1);
      report("beside the paused merge", other);
      resumed.release();
      writer.forceMerge(1);
      report("in the end", writer);
    }
  }

  private static void add(IndexWriter writer, int count, int dimensions) throws IOException {
    Random random = new Random(count);
    for (int i = 0; i < count; i++) {
      float[] vector = new float[dimensions];
      for (int d = 0; d < dimensions; d++) {
        vector[d] = random.nextFloat();
      }
      writer.addDocument(List.of(new KnnFloatVectorField("v", vector)));
    }
  }

  private static void report(String when, IndexWriter writer) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(writer)) {
      QalphaSegmentStats stats =
          QalphaSegmentStats.of(reader.leaves().getFirst().reader(), "v").orElseThrow();
      System.out.println(
          when + ": " + stats.vectors() + (stats.lists() > 1 ? " with lists" : " without"));
    }
  }
}
