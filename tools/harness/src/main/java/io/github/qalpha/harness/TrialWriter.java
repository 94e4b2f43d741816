package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.IndexableField;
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

  /** The row of a parent document, which has no vector. */
  static final int PARENT = -1;

  private static final double FLUSH_MB = 64;

  private TrialWriter() {}

  /** Lucene's default merges, with separate files so that raw vectors can be told from codes. */
  public static IndexWriterConfig config(KnnVectorsFormat format) {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setCodec(new SingleFormatCodec(format))
            .setMergeScheduler(new SerialMergeScheduler())
            .setRAMBufferSizeMB(FLUSH_MB)
            .setUseCompoundFile(false);
    config.getMergePolicy().setNoCFSRatio(0);
    return config;
  }

  /** Adds a row, or all the children of its parent and then that, and returns the next row. */
  private static int add(IndexWriter writer, Workload workload, int first) throws IOException {
    int end = workload.endOfSiblings(first);
    List<List<IndexableField>> block = new ArrayList<>();
    for (int row = first; row < end; row++) {
      block.add(
          List.of(
              new KnnFloatVectorField(
                  FIELD, workload.base().get(row), workload.indexedSimilarity()),
              new NumericDocValuesField(ROW, row)));
    }
    if (workload.parents() != null) {
      block.add(List.of(new NumericDocValuesField(ROW, PARENT)));
    }
    writer.addDocuments(block);
    return end;
  }

  static void write(
      KnnVectorsFormat format, Workload workload, Layout layout, Path folder, Progress.Step step)
      throws IOException {
    IndexWriterConfig config = config(format).setCommitOnClose(false);
    boolean equalParts = !layout.equals(Layout.DEFAULT);
    JoinLastPart policy = new JoinLastPart();
    if (equalParts) {
      // A part is flushed whole, unless the heap is too small for that.
      config.setRAMBufferSizeMB(Math.min(1900, Runtime.getRuntime().maxMemory() / 4e6));
      config.setMergePolicy(policy);
    }
    long size = workload.base().size();
    int parts = Math.clamp(layout.segments(), 1, (int) size);
    try (Directory directory = new MMapDirectory(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int part = 0, row = 0; part < parts; part++) {
        while (row < size * (part + 1) / parts) {
          row = add(writer, workload, row);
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
