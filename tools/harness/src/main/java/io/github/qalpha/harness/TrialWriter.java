package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.jspecify.annotations.Nullable;

/** Writes a workload's vectors to a Lucene index, all on the calling thread. */
public final class TrialWriter {
  public static final String FIELD = "vector";
  static final String ROW = "row";

  private TrialWriter() {}

  /** Lucene's defaults, but with separate files, so that raw vectors can be told from codes. */
  public static IndexWriterConfig config(KnnVectorsFormat format) {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setCodec(new SingleFormatCodec(format))
            .setMergeScheduler(new SerialMergeScheduler())
            .setUseCompoundFile(false);
    config.getMergePolicy().setNoCFSRatio(0);
    return config;
  }

  /** Flushes only when it is told to, or when the heap demands it. */
  public static IndexWriterConfig withLargeBuffer(IndexWriterConfig config) {
    return config.setRAMBufferSizeMB(Math.min(1900, Runtime.getRuntime().maxMemory() / 4e6));
  }

  public static void add(IndexWriter writer, Workload workload, int row) throws IOException {
    Document document = new Document();
    document.add(
        new KnnFloatVectorField(FIELD, workload.base().get(row), workload.indexedSimilarity()));
    document.add(new NumericDocValuesField(ROW, row));

    writer.addDocument(document);
  }

  static void write(
      KnnVectorsFormat format, Workload workload, Layout layout, Path folder, Progress.Step step)
      throws IOException {
    IndexWriterConfig config = config(format).setCommitOnClose(false);
    boolean equalParts = !layout.equals(Layout.DEFAULT);
    JoinLastPart policy = new JoinLastPart();
    if (equalParts) {
      withLargeBuffer(config).setMergePolicy(policy);
    }
    long size = workload.base().size();
    int parts = Math.clamp(layout.segments(), 1, (int) size);
    try (Directory directory = new MMapDirectory(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int part = 0, row = 0; part < parts; part++) {
        for (; row < size * (part + 1) / parts; row++) {
          add(writer, workload, row);
          step.advance();
        }
        writer.flush();
        if (equalParts) {
          policy.finishedParts = part;
          writer.forceMerge(part + 1);
        }
      }
      writer.commit();
    }
  }

  /** Merges nothing but the pieces of a part that outgrew the buffer. */
  private static final class JoinLastPart extends FilterMergePolicy {
    int finishedParts;

    JoinLastPart() {
      super(NoMergePolicy.INSTANCE);
    }

    @Override
    public @Nullable MergeSpecification findForcedMerges(
        SegmentInfos segments,
        int maxSegmentCount,
        Map<SegmentCommitInfo, Boolean> segmentsToMerge,
        MergeContext context) {
      if (segments.size() <= finishedParts + 1) {
        return null;
      }
      MergeSpecification merges = new MergeSpecification();
      merges.add(new OneMerge(segments.asList().subList(finishedParts, segments.size())));
      return merges;
    }
  }
}
