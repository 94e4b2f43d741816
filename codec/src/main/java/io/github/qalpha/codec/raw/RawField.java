package io.github.qalpha.codec.raw;

import java.util.Collection;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;

/** A field that has raw vectors in a segment, how they are stored, and how many there are. */
public record RawField(FieldInfo info, RawType type, int size) {
  /** The fields as Lucene's flat format sees them. */
  static FieldInfos stored(Collection<RawField> fields) {
    return new FieldInfos(
        fields.stream().map(field -> field.type.stored(field.info)).toArray(FieldInfo[]::new));
  }
}
