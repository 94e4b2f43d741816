package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.scan.SlotFilter;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.KnnVectorValues.DocIndexIterator;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ConjunctionUtils;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * The codes of a segment whose documents are live and pass the filter. At first it looks up the
 * document of each code that it is asked about. Once the lookups and the scanning that marks would
 * have spared cost as much as marking all the codes that pass, it marks them. The scan then skips
 * the lists and blocks in which nothing passes.
 */
final class Accepted implements SlotFilter {
  private static final int MOST_SAMPLES = 1024;
  private static final int ENOUGH_ACCEPTED = 32;
  private static final int MARKED_TOGETHER = 256;

  /** 2^32 over the golden ratio: its multiples spread evenly, and follow no period in the data. */
  private static final int STRIDE = 0x9E3779B9;

  private final StoredCodes codes;
  private final KnnVectorValues values;
  private final AcceptDocs accepted;
  private final Bits documents;
  private final boolean dense;
  private final double share;
  private double costUntilMarking;
  private long asked;
  private long passed;
  private long @Nullable [] marks;

  private Accepted(OpenField field, StoredCodes codes, AcceptDocs accepted, Bits documents)
      throws IOException {
    this.codes = codes;
    this.values = field.values();
    this.accepted = accepted;
    this.documents = documents;
    int size = values.size();
    this.dense = size == documents.length();
    // Deletions and document-level security give the size of the segment as their cost.
    double passing =
        dense && accepted.cost() < size
            ? accepted.cost()
            : Math.min(accepted.cost(), size * sampledShare());
    this.share = Math.max(passing, 1) / size;
    // A mark costs less than a centroid, so where fewer pass they are marked at once.
    int centroids = codes.model().space().partition().centroidCount();
    this.costUntilMarking =
        codes.storesSlots()
            ? passing * codes.coding().index().copies() - centroids
            : Double.POSITIVE_INFINITY;
  }

  static SlotFilter of(OpenField field, StoredCodes codes, AcceptDocs accepted) throws IOException {
    Bits documents = accepted.bits();
    return documents == null ? SlotFilter.ALL : new Accepted(field, codes, accepted, documents);
  }

  private double sampledShare() {
    int samples = 0;
    int passing = 0;
    for (; samples < MOST_SAMPLES && passing < ENOUGH_ACCEPTED; samples++) {
      int ordinal =
          (int) ((Integer.toUnsignedLong(samples * STRIDE) * values.size()) >>> Integer.SIZE);
      passing += documents.get(values.ordToDoc(ordinal)) ? 1 : 0;
    }
    return passing / (double) samples;
  }

  @Override
  public double share() {
    return share;
  }

  @Override
  public boolean accepts(int slot) {
    if (marks != null) {
      return (marks[slot >>> 6] >>> slot & 1) != 0;
    }
    int ordinal = codes.ordinal(slot);
    boolean passes = documents.get(dense ? ordinal : values.ordToDoc(ordinal));
    asked++;
    passed += passes ? 1 : 0;
    costUntilMarking -= passes ? 0 : 1;
    return passes;
  }

  @Override
  public long mayAccept(int first) throws IOException {
    if (marks == null) {
      if (costUntilMarking > 0) {
        costUntilMarking -= Long.SIZE * worthOfMarks();
        return -1;
      }
      marks = marked();
    }
    return marksFrom(marks, first);
  }

  /**
   * What marks would spare for each code scanned. Few blocks hold anything if the filter is narrow,
   * or if it passes fewer near the query than elsewhere, which also makes the scan that much
   * longer.
   */
  private double worthOfMarks() {
    double shareNearby = (passed + 1) / (asked + 1 / share);
    return (share * SPARSE <= 1 ? 1 : 0) + Math.max(0, share / shareNearby - 1);
  }

  @Override
  public long @Nullable [] marks() {
    return marks;
  }

  private static long marksFrom(long[] marks, int first) {
    // In two steps, since a shift by 64 would shift by nothing.
    return marks[first >>> 6] >>> first | marks[(first >>> 6) + 1] << 1 << ~first;
  }

  private long[] marked() throws IOException {
    long[] bits = new long[(codes.cells().size() >>> 6) + 2];
    int copies = codes.coding().index().copies();
    DocIndexIterator vectors = values.iterator();
    DocIdSetIterator passing =
        dense
            ? accepted.iterator()
            : ConjunctionUtils.intersectIterators(List.of(accepted.iterator(), vectors));
    int[] ordinals = new int[MARKED_TOGETHER];
    int[] slots = new int[ordinals.length];
    int count;
    do {
      for (count = 0;
          count < ordinals.length && passing.nextDoc() != DocIdSetIterator.NO_MORE_DOCS;
          count++) {
        ordinals[count] = dense ? passing.docID() : vectors.index();
      }
      for (int copy = 0; copy < copies; copy++) {
        codes.slots(ordinals, count, copy, slots);
        for (int i = 0; i < count; i++) {
          bits[slots[i] >>> 6] |= 1L << slots[i];
        }
      }
    } while (count == ordinals.length);
    return bits;
  }
}
