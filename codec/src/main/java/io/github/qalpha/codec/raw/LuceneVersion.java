package io.github.qalpha.codec.raw;

import org.apache.lucene.util.Version;

/** Keeps the format from running on a Lucene whose merges would drop its vectors. */
public final class LuceneVersion {
  /** Before this, {@code mergeOneField} has another signature, so ours is never called. */
  private static final Version OLDEST = Version.fromBits(10, 5, 0);

  private LuceneVersion() {}

  public static void check() {
    if (!Version.LATEST.onOrAfter(OLDEST)) {
      throw new IllegalStateException(
          "Qalpha needs Lucene "
              + OLDEST
              + " or a later 10.x, but this is Lucene "
              + Version.LATEST
              + ", whose merges would lose every vector; upgrade lucene-core"
              + " (mvn dependency:tree shows what brings in the old one)");
    }
  }

  /** For a segment that would be written with another number of vectors than went in. */
  public static IllegalStateException lost(String field, int given, int written) {
    return unsupported(
        "field \""
            + field
            + "\" was given "
            + given
            + " vectors, but "
            + written
            + " were written");
  }

  /** For a writer that Lucene did not drive as this format expects. */
  public static IllegalStateException unsupported(String symptom) {
    return new IllegalStateException(
        symptom
            + ", so the segment is abandoned. Lucene "
            + Version.LATEST
            + ", or a wrapper of this format, does not call it as Lucene "
            + OLDEST
            + " does; use a version of Qalpha that was built for it");
  }
}
