package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.QalphaOptions.Raw;
import java.io.IOException;
import java.util.concurrent.Executor;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.jspecify.annotations.Nullable;

/** The Qalpha format for one field. It notes the plan in the segment, to tell old ones from new. */
final class PlannedFormat extends KnnVectorsFormat {
  static final String ATTRIBUTE_PREFIX = "qalpha.options.";

  private final String field;
  private final KnnVectorsFormat delegate;
  private final String planDescription;
  private final boolean bfloat16;
  private final @Nullable Executor mergePool;

  PlannedFormat(
      String field,
      KnnVectorsFormat delegate,
      String planDescription,
      boolean bfloat16,
      @Nullable Executor mergePool) {
    super(delegate.getName());
    this.field = field;
    this.delegate = delegate;
    this.planDescription = planDescription;
    this.bfloat16 = bfloat16;
    this.mergePool = mergePool;
  }

  @Override
  public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
    state.segmentInfo.putAttribute(ATTRIBUTE_PREFIX + field, planDescription);
    // A realtime GET builds a one-document segment in memory, which must not pay for dictionaries.
    boolean inMemory = FilterDirectory.unwrap(state.directory) instanceof ByteBuffersDirectory;
    if (!inMemory) {
      KnnVectorsWriter writer = delegate.fieldsWriter(state);
      return mergePool == null ? writer : new ParallelMergeWriter(writer, mergePool);
    }
    Raw raw = bfloat16 ? Raw.BFLOAT16 : Raw.EXACT;
    return QalphaVectorsFormat.of(QalphaOptions.AUTO.withRaw(raw)).fieldsWriter(state);
  }

  @Override
  public KnnVectorsReader fieldsReader(SegmentReadState state) throws IOException {
    return delegate.fieldsReader(state);
  }

  @Override
  public int getMaxDimensions(String fieldName) {
    return delegate.getMaxDimensions(fieldName);
  }
}
