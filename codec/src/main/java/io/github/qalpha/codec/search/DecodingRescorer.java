package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.DecodedScorer;
import io.github.qalpha.core.search.SearchedSegment.Rescorer;
import io.github.qalpha.core.stop.SearchParameters;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;

/** Gives candidates the scores of their decoded vectors, and reads no raw ones. */
record DecodingRescorer(
    OpenField field,
    StoredCodes codes,
    Target target,
    ScoreScale scale,
    SearchParameters parameters,
    HitSink hits)
    implements Rescorer {

  @Override
  public double[] collect(CodedQuery query, int[] slots) throws IOException {
    KnnVectorValues values = field.values();
    DecodedScorer decoded =
        new DecodedScorer(
            codes.coding().index(), codes.store(), query, parameters.layersOf(codes.model()));
    byte[] bytes = target.bytes();
    double[] similarities = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      float score =
          bytes == null ? scale.toScore(decoded.similarity(slots[i])) : rounded(bytes, slots[i]);
      hits.collect(values.ordToDoc(codes.ordinal(slots[i])), score);
      similarities[i] = scale.ofScore(score);
    }
    return similarities;
  }

  /** A byte field reads back rounded vectors, and its scores must be theirs. */
  private float rounded(byte[] query, int slot) throws IOException {
    float[] vector = codes.decode(slot, parameters.layersOf(codes.model()));
    return scale.function().compare(query, codes.toBytes(vector));
  }
}
