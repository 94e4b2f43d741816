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
 * document of each code that it is asked about. Once it has refused as many codes as there are
 * documents that pass, marking all of those would have been as cheap, so it marks them. The scan
 * then skips the lists and blocks in which nothing passes.
 */
final class Accepted implements SlotFilter {
  private static final int MOST_SAMPLES = 1024;
  private static final int ENOUGH_ACCEPTED = 32;

  /** 2^32 over the golden ratio: its multiples spread evenly, and follow no period in the data. */
  private static final int STRIDE = 0x9E3779B9;

  private final StoredCodes codes;
  private final KnnVectorValues values;
  private final AcceptDocs accepted;
  private final Bits documents;
  private final boolean dense;
  private final double share;
  private long refusalsUntilMarking;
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
    this.refusalsUntilMarking =
        codes.storesSlots()
            ? (long) (passing * codes.coding().index().copies()) - centroids
            : Long.MAX_VALUE;
  }

  static SlotFilter of(OpenField field, StoredCodes codes, AcceptDocs accepted) throws IOException {
    Bits documents = accepted.bits();
    return documents == null ? SlotFilter.ALL : new Accepted(field, codes, accepted, documents);
  }

  private double sampledShare() {
    int samples = 0;
    int passed = 0;
    for (; samples < MOST_SAMPLES && passed < ENOUGH_ACCEPTED; samples++) {
      int ordinal =
          (int) ((Integer.toUnsignedLong(samples * STRIDE) * values.size()) >>> Integer.SIZE);
      passed += documents.get(values.ordToDoc(ordinal)) ? 1 : 0;
    }
    return passed / (double) samples;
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
    refusalsUntilMarking -= passes ? 0 : 1;
    return passes;
  }

  @Override
  public long mayAccept(int first) throws IOException {
    if (marks == null) {
      if (refusalsUntilMarking > 0) {
        // With marks, the scan of this block would have been spared too.
        refusalsUntilMarking -= share * SPARSE <= 1 ? Long.SIZE : 0;
        return -1;
      }
      marks = marked();
    }
    return marksFrom(marks, first);
  }

  @Override
  public boolean refusesAll(int from, int to) {
    if (marks == null) {
      return false;
    }
    int first = from;
    for (; to - first >= Long.SIZE; first += Long.SIZE) {
      if (marksFrom(marks, first) != 0) {
        return false;
      }
    }
    return (marksFrom(marks, first) & ~(-1L << (to - first))) == 0;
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
    int[] ordinals = new int[Long.SIZE];
    int count;
    do {
      for (count = 0;
          count < ordinals.length && passing.nextDoc() != DocIdSetIterator.NO_MORE_DOCS;
          count++) {
        ordinals[count] = dense ? passing.docID() : vectors.index();
      }
      // In a loop of their own, the cache misses of these lookups overlap.
      for (int copy = 0; copy < copies; copy++) {
        for (int i = 0; i < count; i++) {
          int slot = codes.slot(ordinals[i], copy);
          bits[slot >>> 6] |= 1L << slot;
        }
      }
    } while (count == ordinals.length);
    return bits;
  }
}
