package io.github.qalpha.cli;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.CodeKind;
import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.output.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.jspecify.annotations.Nullable;

/**
 * The vector fields of an index. The component names, here and in the nested records, are the
 * fields of the JSON: docs/cli.md promises them.
 */
record Inspection(String directory, List<Segment> segments) {
  record Segment(String name, int documents, int deletedDocuments, List<Field> fields) {}

  /** {@code qalpha} is null for a field in another format. */
  record Field(String name, String format, int dimensions, int vectors, @Nullable Codes qalpha) {
    double codeBytesPerVector() {
      return qalpha == null ? 0 : (double) qalpha.codeBytes().count() / vectors;
    }
  }

  /** {@code trained} is true for codes of either kind, as it is in the codec's statistics. */
  record Codes(
      boolean trained,
      String options,
      String method,
      Bytes codeBytes,
      Bytes dictionaryBytes,
      Bytes rawBytes,
      int lists,
      int smallestList,
      int largestList,
      @Nullable Double listImbalance,
      @Nullable Double reconstructionError,
      @Nullable Double relativeError,
      @Nullable Double calibratedRecall,
      boolean searchedExactly,
      CodeKind codes,
      int copies,
      int formatVersion) {

    static Codes of(QalphaSegmentStats stats) {
      return new Codes(
          stats.trained(),
          stats.options(),
          stats.method(),
          new Bytes(stats.codeBytes()),
          new Bytes(stats.dictionaryBytes()),
          new Bytes(stats.rawBytes()),
          stats.lists(),
          stats.smallestList(),
          stats.largestList(),
          measured(stats, stats.listImbalance()),
          measured(stats, stats.reconstructionError()),
          measured(stats, stats.relativeError()),
          measured(stats, stats.calibratedRecall()),
          stats.searchedExactly(),
          CodeKind.of(stats),
          stats.copies(),
          stats.formatVersion());
    }

    private static @Nullable Double measured(QalphaSegmentStats stats, double figure) {
      return stats.trained() && Double.isFinite(figure) ? figure : null;
    }

    boolean untrained() {
      return codes == CodeKind.UNTRAINED;
    }

    boolean outdated() {
      return formatVersion < QalphaVectorsFormat.formatVersion();
    }
  }

  static Inspection of(String directory, DirectoryReader index) throws IOException {
    List<Segment> segments = new ArrayList<>();
    for (LeafReaderContext leaf : index.leaves()) {
      SegmentReader segment = (SegmentReader) leaf.reader();
      List<Field> fields = new ArrayList<>();
      for (FieldInfo field : segment.getFieldInfos()) {
        if (field.hasVectorValues()) {
          fields.add(describe(segment, field));
        }
      }
      segments.add(
          new Segment(
              segment.getSegmentName(), segment.maxDoc(), segment.numDeletedDocs(), fields));
    }
    return new Inspection(directory, segments);
  }

  private static Field describe(SegmentReader segment, FieldInfo field) throws IOException {
    String format = field.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY);
    KnnVectorValues values = IndexFolder.vectors(segment, field);
    return new Field(
        field.name,
        format == null ? segment.getSegmentInfo().info.getCodec().getName() : format,
        field.getVectorDimension(),
        values == null ? 0 : values.size(),
        QalphaSegmentStats.of(segment, field.name).map(Codes::of).orElse(null));
  }
}
