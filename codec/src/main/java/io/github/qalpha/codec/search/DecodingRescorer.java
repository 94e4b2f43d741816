package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.search.CodedQuery;
import io.github.qalpha.core.search.DecodedScorer;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.SearchedSegment.Rescorer;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;

/** Gives candidates the scores of their decoded vectors, and reads no raw ones. */
record DecodingRescorer(
    OpenField field,
    StoredCodes codes,
    Target target,
    Closeness closeness,
    Effort effort,
    HitSink hits)
    implements Rescorer {

  @Override
  public double[] collect(CodedQuery query, int[] slots) throws IOException {
    KnnVectorValues values = field.values();
    DecodedScorer decoded = new DecodedScorer(codes.coding().index(), codes.store(), query, effort);
    byte[] bytes = target.bytes();
    double[] closenesses = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      float score =
          bytes == null ? closeness.toScore(decoded.closeness(slots[i])) : rounded(bytes, slots[i]);
      hits.collect(values.ordToDoc(codes.ordinal(slots[i])), score);
      closenesses[i] = closeness.ofScore(score);
    }
    return closenesses;
  }

  /** A byte field reads back rounded vectors, and its scores must be theirs. */
  private float rounded(byte[] query, int slot) throws IOException {
    float[] vector = codes.decode(slot, effort.layersOf(codes.model()));
    return closeness.similarity().compare(query, codes.toBytes(vector));
  }
}
