package io.github.qalpha.codec;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Something that an open segment holds on the heap, perhaps together with other segments. Parts are
 * equal if they are the same memory, so a set of them counts what is shared once. A part keeps that
 * memory alive.
 */
public final class QalphaHeapPart {
  private final Object owner;
  private final boolean model;
  private final long bytes;

  QalphaHeapPart(Object owner, boolean model, long bytes) {
    this.owner = owner;
    this.model = model;
    this.bytes = bytes;
  }

  /** The heap that some segments hold together. */
  public static long bytes(Collection<QalphaHeapPart> parts) {
    return parts.stream().distinct().mapToLong(QalphaHeapPart::bytes).sum();
  }

  /** How many distinct models some segments hold. A query makes a table for each. */
  public static int models(Collection<QalphaHeapPart> parts) {
    return (int) parts.stream().filter(QalphaHeapPart::isModel).distinct().count();
  }

  /** Its size when it was asked for. A model grows once it decodes vectors. */
  public long bytes() {
    return bytes;
  }

  /** Whether it is a basis and its dictionaries, and not centroids or a segment's own figures. */
  public boolean isModel() {
    return model;
  }

  @Override
  @SuppressWarnings({"exports", "ReferenceEquality"}) // Users need not have the annotation.
  public boolean equals(@Nullable Object other) {
    return other instanceof QalphaHeapPart that && owner == that.owner;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(owner);
  }

  @Override
  public String toString() {
    return "QalphaHeapPart(" + (model ? "model, " : "") + bytes + " bytes)";
  }
}
