package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.sample.WordNetSample;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexOutput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.NIOFSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flushes and merges that are rolled back, killed, or run out of disk. */
@Timeout(300)
class InterruptedWriteTest {
  private static final int DIMENSIONS = 24;
  private static final int COMMITTED = 2400;
  private static final List<float[]> DOCUMENTS = Vectors.documents(3600, DIMENSIONS);

  /** These make even a small segment train, and sort its codes in temporary files. */
  private static final String SPILLING = "min=1000,copies=4";

  @TempDir Path folder;

  private TrialIndex open(Directory directory, IndexWriterConfig config) throws IOException {
    return new TrialIndex(directory, config, EUCLIDEAN);
  }

  private void commitTwoSegments() throws IOException {
    try (TrialIndex index =
        open(FSDirectory.open(folder), TrialIndex.config(QalphaVectorsFormat.of(SPILLING)))) {
      index
          .add(DOCUMENTS.subList(0, COMMITTED / 2))
          .add(DOCUMENTS.subList(COMMITTED / 2, COMMITTED));
    }
  }

  private void assertOnlyTheCommitIsLeft() throws IOException {
    try (TrialIndex index =
        open(FSDirectory.open(folder), TrialIndex.config(QalphaVectorsFormat.of(SPILLING)))) {
      assertThat(index.reader().numDocs()).isEqualTo(COMMITTED);
      assertThat(index.search(DOCUMENTS.get(2000), 1)).extracting(Hit::id).containsExactly(2000);
      Collection<String> committed = SegmentInfos.readLatestCommit(index.directory()).files(true);
      assertThat(index.directory().listAll())
          .filteredOn(name -> !name.equals(IndexWriter.WRITE_LOCK_NAME))
          .containsExactlyInAnyOrderElementsOf(committed);
    }
  }

  private static void flushAndMerge(TrialIndex index) throws IOException {
    for (int id = COMMITTED; id < DOCUMENTS.size(); id++) {
      index.writer().addDocument(index.document(id, DOCUMENTS.get(id)));
    }
    index.writer().forceMerge(1);
  }

  @Test
  void aFullDiskAtAnyPointLosesNothing() throws IOException {
    commitTwoSegments();
    Set<String> failedIn = new TreeSet<>();
    long room = 0;
    while (failsCleanly(fullAfter(room, "", failedIn))) {
      room += 30_001;
    }
    // The metadata is small enough to lie between two steps.
    assertThat(failsCleanly(fullAfter(300, "vemq", failedIn))).isTrue();
    assertThat(failedIn).contains("vec", "veq", "vemq", "tmp");
  }

  /** False if the disk had room for everything. */
  private boolean failsCleanly(WriteListener disk) throws IOException {
    Throwable failure;
    try (Directory directory = new Watched(folder, disk)) {
      TrialIndex index = open(directory, TrialIndex.config(QalphaVectorsFormat.of(SPILLING)));
      failure = catchThrowable(() -> flushAndMerge(index));
      index.writer().rollback();
    }
    if (failure != null) {
      assertThat(failure).hasStackTraceContaining("No space left on device");
      assertOnlyTheCommitIsLeft();
    }
    return failure != null;
  }

  private static WriteListener fullAfter(long room, String suffix, Set<String> failedIn) {
    AtomicLong left = new AtomicLong(room);
    return (name, bytes) -> {
      if (name.endsWith(suffix) && left.addAndGet(-bytes) < 0) {
        failedIn.add(IndexFileNames.getExtension(name));
        throw new IOException("No space left on device");
      }
    };
  }

  /** Segment 2 is the flush, and 3 the merge. */
  @ParameterizedTest
  @ValueSource(strings = {"_2_qalpha.*tmp", "_3_qalpha.*tmp", "_3_.*vemq"})
  void aKilledProcessLosesNothing(String file) throws Exception {
    commitTwoSegments();
    Process process =
        ChildJvm.start(List.of("-XX:TieredStopAtLevel=1"), WriteAndStall.class, folder, file);
    try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
      assertThat(output.lines().anyMatch("stalled"::equals)).isTrue();
    } finally {
      process.destroyForcibly().waitFor();
    }
    assertThat(folder).isDirectoryContaining(path -> path.getFileName().toString().matches(file));
    assertOnlyTheCommitIsLeft();
  }

  /** Flushes and merges, but stops for good part of the way through a file. */
  static final class WriteAndStall {
    private WriteAndStall() {}

    public static void main(String[] args) throws IOException {
      AtomicLong written = new AtomicLong();
      WriteListener stall =
          (name, bytes) -> {
            if (name.matches(args[1]) && written.addAndGet(bytes) > 1000) {
              System.out.println("stalled");
              System.in.readAllBytes();
            }
          };
      flushAndMerge(
          new TrialIndex(
              new Watched(Path.of(args[0]), stall),
              TrialIndex.config(QalphaVectorsFormat.of(SPILLING)),
              EUCLIDEAN));
    }
  }

  /** lucene#16367. Either stage would go on for long; the merge must end inside it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rvq,m=24,sample=20000|ResidualLearner",
        "opq,m=8|OpqLearner",
        "rvq,m=24,sample=300|CodesWriter"
      })
  void aRollbackEndsAMergeWhereItIs(String options, String stage) throws Exception {
    List<float[]> vectors = Vectors.documents(19_000, WordNetSample.DIMENSIONS);
    try (TrialIndex index =
        open(FSDirectory.open(folder), TrialIndex.config(QalphaVectorsFormat.of("min=99999")))) {
      index
          .add(vectors.subList(0, 9000))
          .add(vectors.subList(9000, 19_000))
          .switchTo(QalphaVectorsFormat.of(options));
      FutureTask<TrialIndex> merge = new FutureTask<>(index::merge);
      Thread merging = Thread.ofPlatform().start(merge);
      while (!merge.isDone() && !isIn(stage, merging.getStackTrace())) {
        Thread.sleep(5);
      }
      index.writer().rollback();
      assertThatThrownBy(merge::get)
          .hasStackTraceContaining(stage)
          .hasStackTraceContaining("MergeAbortedException");
      assertThat(index.directory().listAll()).noneMatch(name -> name.startsWith("_2"));
      assertThat(index.switchTo(QalphaVectorsFormat.of(SPILLING)).reader().numDocs())
          .isEqualTo(19_000);
    }
  }

  private static boolean isIn(String stage, StackTraceElement[] stack) {
    return Arrays.stream(stack).anyMatch(frame -> frame.getClassName().endsWith(stage));
  }

  private interface WriteListener {
    void beforeWrite(String file, int bytes) throws IOException;
  }

  /** Tells a listener of each write. */
  private static final class Watched extends FilterDirectory {
    private final WriteListener listener;

    Watched(Path folder, WriteListener listener) throws IOException {
      super(new NIOFSDirectory(folder));
      this.listener = listener;
    }

    @Override
    public IndexOutput createOutput(String name, IOContext context) throws IOException {
      return watched(super.createOutput(name, context));
    }

    @Override
    public IndexOutput createTempOutput(String prefix, String suffix, IOContext context)
        throws IOException {
      return watched(super.createTempOutput(prefix, suffix, context));
    }

    private IndexOutput watched(IndexOutput output) {
      return new FilterIndexOutput("watched", output.getName(), output) {
        @Override
        public void writeByte(byte value) throws IOException {
          listener.beforeWrite(getName(), 1);
          super.writeByte(value);
        }

        @Override
        public void writeBytes(byte[] values, int offset, int length) throws IOException {
          listener.beforeWrite(getName(), length);
          super.writeBytes(values, offset, length);
        }
      };
    }
  }
}
