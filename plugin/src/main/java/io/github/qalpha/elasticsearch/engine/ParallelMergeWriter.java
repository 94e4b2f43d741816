package io.github.qalpha.elasticsearch.engine;

import java.io.IOException;
import java.util.concurrent.Executor;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.util.IORunnable;
import org.jspecify.annotations.Nullable;

/**
 * Lends a merge the threads of a pool. The codec takes them from Lucene's merge state, where
 * Elasticsearch's schedulers never put any.
 */
final class ParallelMergeWriter extends KnnVectorsWriter {
  private final KnnVectorsWriter writer;
  private final Executor pool;

  ParallelMergeWriter(KnnVectorsWriter writer, Executor pool) {
    this.writer = writer;
    this.pool = pool;
  }

  @Override
  public @Nullable IORunnable mergeOneField(FieldInfo field, MergeState merge) throws IOException {
    return writer.mergeOneField(
        field,
        new MergeState(
            merge.docMaps,
            merge.segmentInfo,
            merge.mergeFieldInfos,
            merge.storedFieldsReaders,
            merge.termVectorsReaders,
            merge.normsProducers,
            merge.docValuesProducers,
            merge.fieldInfos,
            merge.liveDocs,
            merge.fieldsProducers,
            merge.pointsReaders,
            merge.knnVectorsReaders,
            merge.maxDocs,
            merge.infoStream,
            pool,
            merge.needsIndexSort,
            merge.oneMerge));
  }

  @Override
  public KnnFieldVectorsWriter<?> addField(FieldInfo field) throws IOException {
    return writer.addField(field);
  }

  @Override
  public void flush(int maxDoc, Sorter.@Nullable DocMap sortMap) throws IOException {
    writer.flush(maxDoc, sortMap);
  }

  @Override
  public void finish() throws IOException {
    writer.finish();
  }

  @Override
  public long ramBytesUsed() {
    return writer.ramBytesUsed();
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }
}
