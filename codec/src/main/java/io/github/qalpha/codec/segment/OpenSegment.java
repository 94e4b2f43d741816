package io.github.qalpha.codec.segment;

import java.util.Optional;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;

/** The format's reader, as merges and statistics see it. */
public interface OpenSegment {
  Optional<OpenField> openField(String name);

  /** The field, if {@code reader} is of this format or passes the field on to one that is. */
  static Optional<OpenField> find(KnnVectorsReader reader, String field) {
    KnnVectorsReader own =
        reader instanceof PerFieldKnnVectorsFormat.FieldsReader perField
            ? perField.getFieldReader(field)
            : reader;
    return own instanceof OpenSegment ours ? ours.openField(field) : Optional.empty();
  }
}
