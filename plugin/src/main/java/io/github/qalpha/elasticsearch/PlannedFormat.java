package io.github.qalpha.elasticsearch;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.QalphaOptions.Raw;
import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.elasticsearch.common.lucene.Lucene;
import org.jspecify.annotations.Nullable;

/** The Qalpha format for one field. It notes the plan in the segment, to tell old ones from new. */
final class PlannedFormat extends KnnVectorsFormat {
  static final String ATTRIBUTE_PREFIX = "qalpha.options.";

  private final String field;
  private final KnnVectorsFormat delegate;
  private final String planDescription;
  private final boolean bfloat16;

  PlannedFormat(String field, KnnVectorsFormat delegate, String planDescription, boolean bfloat16) {
    super(delegate.getName());
    this.field = field;
    this.delegate = delegate;
    this.planDescription = planDescription;
    this.bfloat16 = bfloat16;
  }

  /** Whether a segment holds a field in the Qalpha format. */
  static boolean wrote(LeafReader segment, String field) {
    return QalphaVectorsFormat.NAME.equals(formatName(segment, field));
  }

  /** Whether a segment holds vectors of a field, in whatever format. */
  static boolean hasVectors(LeafReader segment, String field) {
    return formatName(segment, field) != null;
  }

  /** Whether to write a segment again. A fallback plan is no reason to. */
  static boolean isOutdated(LeafReader segment, String field, FieldPlan plan) {
    if (plan.warning() != null || !hasVectors(segment, field)) {
      return false;
    }
    String written =
        wrote(segment, field)
            ? Lucene.segmentReader(segment)
                .getSegmentInfo()
                .info
                .getAttribute(ATTRIBUTE_PREFIX + field)
            : FieldPlan.STOCK.description();
    return !plan.description().equals(written);
  }

  private static @Nullable String formatName(LeafReader segment, String field) {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    return info == null ? null : info.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY);
  }

  @Override
  public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
    state.segmentInfo.putAttribute(ATTRIBUTE_PREFIX + field, planDescription);
    // A realtime GET builds a one-document segment in memory, which must not pay for dictionaries.
    boolean inMemory = FilterDirectory.unwrap(state.directory) instanceof ByteBuffersDirectory;
    if (!inMemory) {
      return delegate.fieldsWriter(state);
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
