package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.search.SearchedSegment.Rescorer;
import java.io.IOException;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.jspecify.annotations.Nullable;

/** Scores candidates from the raw vectors, which it opens only if there are any candidates. */
final class RawRescorer implements Rescorer {
  private final OpenField field;
  private final StoredCodes codes;
  private final Target target;
  private final ScoreScale scale;
  private final HitSink hits;
  private @Nullable RandomVectorScorer scorer;

  RawRescorer(OpenField field, StoredCodes codes, Target target, ScoreScale scale, HitSink hits) {
    this.field = field;
    this.codes = codes;
    this.target = target;
    this.scale = scale;
    this.hits = hits;
  }

  private RandomVectorScorer scorer() throws IOException {
    if (scorer == null) {
      scorer = target.scorer(field);
    }
    return scorer;
  }

  private int[] ordinals(int[] slots) {
    int[] ordinals = new int[slots.length];
    for (int i = 0; i < slots.length; i++) {
      ordinals[i] = codes.ordinal(slots[i]);
    }
    return ordinals;
  }

  @Override
  public void prefetch(int[] slots) throws IOException {
    field.raw().prefetch(field.info().name, ordinals(slots), slots.length);
  }

  @Override
  public double[] collect(CodedQuery query, int[] slots) throws IOException {
    int[] ordinals = ordinals(slots);
    float[] scores = new float[slots.length];
    scorer().bulkScore(ordinals, scores, slots.length);
    double[] similarities = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      hits.collect(scorer().ordToDoc(ordinals[i]), scores[i]);
      similarities[i] = scale.ofScore(scores[i]);
    }
    return similarities;
  }
}
