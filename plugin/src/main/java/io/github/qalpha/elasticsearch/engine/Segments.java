package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SegmentInfo;
import org.elasticsearch.common.lucene.Lucene;
import org.jspecify.annotations.Nullable;

/** Tells from a segment's attributes how its vectors were written. */
public final class Segments {
  private Segments() {}

  /** Whether the plugin wrote any field of a segment, which need not be open. */
  public static boolean hasQalphaField(SegmentInfo segment) {
    return segment.getAttributes().keySet().stream()
        .anyMatch(attribute -> attribute.startsWith(PlannedFormat.ATTRIBUTE_PREFIX));
  }

  /** Whether a segment holds a field in the Qalpha format. */
  public static boolean isQalpha(LeafReader segment, String field) {
    return QalphaVectorsFormat.NAME.equals(formatName(segment, field));
  }

  /** Whether a segment holds vectors of a field, in whatever format. */
  public static boolean hasVectors(LeafReader segment, String field) {
    return formatName(segment, field) != null;
  }

  /** Whether to write a segment again. A fallback plan is no reason to. */
  public static boolean isOutdated(LeafReader segment, String field, FieldPlan plan) {
    if (plan.warning() != null || !hasVectors(segment, field)) {
      return false;
    }
    String written =
        isQalpha(segment, field)
            ? Lucene.segmentReader(segment)
                .getSegmentInfo()
                .info
                .getAttribute(PlannedFormat.ATTRIBUTE_PREFIX + field)
            : FieldPlan.STOCK.description();
    return !plan.description().equals(written)
        || QalphaSegmentStats.of(segment, field)
            .filter(ours -> ours.formatVersion() < QalphaVectorsFormat.formatVersion())
            .isPresent();
  }

  private static @Nullable String formatName(LeafReader segment, String field) {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    return info == null ? null : info.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY);
  }
}
