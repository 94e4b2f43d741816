package io.github.qalpha.codec.segment;

import org.apache.lucene.index.FieldInfo;

/**
 * Marks a field whose vectors, or some of them, were once kept only as codes. The mark is an
 * attribute of the field, which Lucene carries through merges, wrappers and other formats, all of
 * which make decoded vectors look like true ones.
 */
public final class CodedOnce {
  private static final String ATTRIBUTE = "QalphaVectorsFormat.codedOnce";

  private CodedOnce() {}

  public static void mark(FieldInfo field) {
    field.putAttribute(ATTRIBUTE, "true");
  }

  public static boolean isMarked(FieldInfo field) {
    return field.getAttribute(ATTRIBUTE) != null;
  }
}
