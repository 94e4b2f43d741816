package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.search.SlotFilter;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.util.Bits;

/** The records of a segment whose documents are live and pass the filter. */
record Accepted(StoredCodes codes, KnnVectorValues values, Bits documents, double share)
    implements SlotFilter {
  private static final int MOST_SAMPLES = 1024;
  private static final int ENOUGH_ACCEPTED = 32;

  /** 2^32 over the golden ratio: its multiples spread evenly, and follow no period in the data. */
  private static final int STRIDE = 0x9E3779B9;

  static SlotFilter of(OpenField field, StoredCodes codes, AcceptDocs accepted) throws IOException {
    Bits documents = accepted.bits();
    if (documents == null) {
      return SlotFilter.ALL;
    }
    KnnVectorValues values = field.values();
    // Deletions and document-level security give the size of the segment as their cost.
    double share =
        accepted.cost() < values.size()
            ? accepted.cost() / (double) values.size()
            : sampled(values, documents);
    return new Accepted(codes, values, documents, Math.max(share, 1.0 / values.size()));
  }

  private static double sampled(KnnVectorValues values, Bits documents) {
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
  public boolean accepts(int slot) {
    return documents.get(values.ordToDoc(codes.ordinal(slot)));
  }
}
