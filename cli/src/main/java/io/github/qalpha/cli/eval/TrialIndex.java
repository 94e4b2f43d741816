package io.github.qalpha.cli.eval;

import io.github.qalpha.cli.console.Progress;
import io.github.qalpha.cli.input.ScratchFolder;
import io.github.qalpha.codec.QalphaSegmentStats;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/** A temporary one-segment index of a workload, built and searched on the calling thread. */
public final class TrialIndex implements Closeable {
  static final String FIELD = "vector";

  private static final int WARM_UP_QUERIES = 10_000;
  private static final int WARM_UP_PASSES = 200;
  private static final double WARM_UP_SECONDS = 3;
  private static final int TIMED_PASSES = 3;
  private static final double TIMED_SECONDS = 1;

  private final Workload workload;
  private final ScratchFolder folder;
  private final Directory directory;
  private final DirectoryReader reader;
  private final IndexSearcher searcher;
  private final double buildSeconds;
  private boolean warm;

  public static TrialIndex build(Workload workload, Contender contender, Progress progress)
      throws IOException {
    ScratchFolder folder = new ScratchFolder();
    try {
      return new TrialIndex(workload, contender, folder, progress);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeWhileHandlingException(folder);
      throw e;
    }
  }

  private TrialIndex(
      Workload workload, Contender contender, ScratchFolder folder, Progress progress)
      throws IOException {
    this.workload = workload;
    this.folder = folder;
    directory = new MMapDirectory(folder.path());
    CpuTimer timer = new CpuTimer();
    write(contender, progress);
    buildSeconds = timer.seconds();
    reader = DirectoryReader.open(directory);
    searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
  }

  private void write(Contender contender, Progress progress) throws IOException {
    List<float[]> base = workload.base();
    try (IndexWriter writer = new IndexWriter(directory, config(contender))) {
      try (Progress.Step step = progress.start("Indexing " + contender.label(), base.size())) {
        for (int id = 0; id < base.size(); id++) {
          writer.addDocument(
              List.of(new KnnFloatVectorField(FIELD, base.get(id), workload.indexedSimilarity())));
          step.advance();
        }
      }
      progress.during(
          "Building " + contender.label(),
          () -> {
            writer.forceMerge(1);
            return writer.commit();
          });
    }
  }

  private static IndexWriterConfig config(Contender contender) {
    // This policy merges only neighbours, so a document's number stays its vector's id.
    LogDocMergePolicy mergeOnce = new LogDocMergePolicy();
    mergeOnce.setMergeFactor(1000);
    mergeOnce.setNoCFSRatio(0);
    return new IndexWriterConfig()
        .setCodec(new SingleFormatCodec(contender.format()))
        .setRAMBufferSizeMB(Math.min(1024, Runtime.getRuntime().maxMemory() / 4e6))
        .setMergePolicy(mergeOnce)
        .setMergeScheduler(new SerialMergeScheduler())
        .setUseCompoundFile(false)
        .setCommitOnClose(false);
  }

  public double buildSeconds() {
    return buildSeconds;
  }

  /** With or without the raw vectors; dictionaries, graphs and metadata always count. */
  public double bytesPerVector(boolean withRawVectors) throws IOException {
    long bytes = 0;
    for (String file : directory.listAll()) {
      if (withRawVectors || !file.endsWith(".vec")) {
        bytes += directory.fileLength(file);
      }
    }
    return (double) bytes / reader.maxDoc();
  }

  /** Empty for a peer. */
  public Optional<QalphaSegmentStats> stats() throws IOException {
    return QalphaSegmentStats.of(reader.leaves().getFirst().reader(), FIELD);
  }

  /** The ids found for each of the workload's queries. */
  public List<int[]> search(Contender.Setting setting) throws IOException {
    List<int[]> hits = new ArrayList<>();
    for (float[] query : workload.queries()) {
      ScoreDoc[] top = searcher.search(setting.query().apply(query), workload.k()).scoreDocs;
      hits.add(Arrays.stream(top).mapToInt(hit -> hit.doc).toArray());
    }
    return hits;
  }

  /**
   * Recall, and the speed of the fastest of a few passes once the JIT compiler has had its turn.
   */
  public Evaluation.Point measure(Contender.Setting setting) throws IOException {
    warmUp(setting);
    List<int[]> hits = List.of();
    double fastest = Double.POSITIVE_INFINITY;
    CpuTimer allPasses = new CpuTimer();
    for (int pass = 0; pass < TIMED_PASSES && allPasses.seconds() < TIMED_SECONDS; pass++) {
      CpuTimer timer = new CpuTimer();
      hits = search(setting);
      fastest = Math.min(fastest, timer.seconds());
    }
    return new Evaluation.Point(setting.label(), workload.recall(hits), hits.size() / fastest);
  }

  private void warmUp(Contender.Setting setting) throws IOException {
    CpuTimer timer = new CpuTimer();
    for (int pass = 1; !warm; pass++) {
      int queries = pass * search(setting).size();
      warm =
          queries >= WARM_UP_QUERIES
              || pass == WARM_UP_PASSES
              || timer.seconds() >= WARM_UP_SECONDS;
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, directory, folder);
  }
}
