package io.github.qalpha.codec.raw;

import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.jspecify.annotations.Nullable;

/** Narrow vectors, widened to floats as they are read. For one thread. */
final class NarrowValues extends FloatVectorValues {
  private final RawField field;
  private final ByteVectorValues records;
  private final float[] vector;

  NarrowValues(RawField field, ByteVectorValues records) {
    this.field = field;
    this.records = records;
    this.vector = new float[field.info().getVectorDimension()];
  }

  @Override
  public float[] vectorValue(int ord) throws IOException {
    field.type().decode(records.vectorValue(ord), vector);
    return vector;
  }

  @Override
  public int dimension() {
    return vector.length;
  }

  @Override
  public int size() {
    return records.size();
  }

  @Override
  public int ordToDoc(int ord) {
    return records.ordToDoc(ord);
  }

  @Override
  public Bits getAcceptOrds(Bits acceptDocs) {
    return records.getAcceptOrds(acceptDocs);
  }

  @Override
  public DocIndexIterator iterator() {
    return records.iterator();
  }

  @Override
  public void prefetch(int[] ords, int count) throws IOException {
    records.prefetch(ords, count);
  }

  @Override
  public NarrowValues copy() throws IOException {
    return new NarrowValues(field, records.copy());
  }

  /** Scores are Lucene's own for the vectors that are read back, to the last bit. */
  RandomVectorScorer randomScorer(float[] target) {
    if (target.length != dimension()) {
      throw new IllegalArgumentException(
          "the query has " + target.length + " dimensions and the field has " + dimension());
    }
    VectorSimilarityFunction similarity = field.info().getVectorSimilarityFunction();
    return new RandomVectorScorer.AbstractRandomVectorScorer(this) {
      @Override
      public float score(int ord) throws IOException {
        return similarity.compare(target, vectorValue(ord));
      }
    };
  }

  @Override
  public @Nullable VectorScorer scorer(float[] target) throws IOException {
    if (size() == 0) {
      return null;
    }
    NarrowValues copy = copy();
    DocIndexIterator iterator = copy.iterator();
    RandomVectorScorer scorer = copy.randomScorer(target);
    return new VectorScorer() {
      @Override
      public float score() throws IOException {
        return scorer.score(iterator.index());
      }

      @Override
      public DocIdSetIterator iterator() {
        return iterator;
      }
    };
  }
}
