package io.github.qalpha.codec.segment;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.apache.lucene.codecs.lucene90.IndexedDISI;
import org.apache.lucene.codecs.lucene95.OrdToDocDISIReaderConfiguration;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.KnnVectorValues.DocIndexIterator;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.LongValues;

/** Reads back the vectors of a field that keeps only codes, by decoding them. For one thread. */
final class DecodedVectors {
  private final OpenField field;
  private final StoredCodes codes;
  private final OrdToDocDISIReaderConfiguration documents;
  private final LongValues documentOfOrdinal;

  DecodedVectors(OpenField field) throws IOException {
    this.field = field;
    this.codes = Objects.requireNonNull(field.codes());
    this.documents = Objects.requireNonNull(codes.coding().documents());
    this.documentOfOrdinal =
        documents.isDense()
            ? LongValues.IDENTITY
            : documents.getDirectMonotonicReader(field.file().input().clone());
  }

  private float[] decode(int ord) throws IOException {
    return codes.decode(
        codes.slot(Objects.checkIndex(ord, field.entry().size()), 0),
        codes.model().quantizer().m());
  }

  private DocIndexIterator sparseIterator() {
    try {
      return IndexedDISI.asDocIndexIterator(documents.getIndexedDISI(field.file().input().clone()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private VectorScorer scorer(KnnVectorValues copy, IOFunction<Integer, Float> score) {
    DocIndexIterator iterator = copy.iterator();
    return new VectorScorer() {
      @Override
      public float score() throws IOException {
        return score.apply(iterator.index());
      }

      @Override
      public DocIdSetIterator iterator() {
        return iterator;
      }
    };
  }

  FloatVectorValues floats() {
    return new FloatVectorValues() {
      @Override
      public int dimension() {
        return field.info().getVectorDimension();
      }

      @Override
      public int size() {
        return field.entry().size();
      }

      @Override
      public int ordToDoc(int ord) {
        return (int) documentOfOrdinal.get(ord);
      }

      @Override
      public DocIndexIterator iterator() {
        return documents.isDense() ? createDenseIterator() : sparseIterator();
      }

      @Override
      public float[] vectorValue(int ord) throws IOException {
        return decode(ord);
      }

      @Override
      public FloatVectorValues copy() throws IOException {
        return field.floats();
      }

      @Override
      public VectorScorer scorer(float[] target) throws IOException {
        FloatVectorValues copy = copy();
        return DecodedVectors.this.scorer(
            copy,
            ord ->
                field.info().getVectorSimilarityFunction().compare(target, copy.vectorValue(ord)));
      }
    };
  }

  ByteVectorValues bytes() {
    FloatVectorValues floats = floats();
    return new ByteVectorValues() {
      @Override
      public int dimension() {
        return floats.dimension();
      }

      @Override
      public int size() {
        return floats.size();
      }

      @Override
      public int ordToDoc(int ord) {
        return floats.ordToDoc(ord);
      }

      @Override
      public DocIndexIterator iterator() {
        return floats.iterator();
      }

      @Override
      public byte[] vectorValue(int ord) throws IOException {
        return codes.toBytes(decode(ord));
      }

      @Override
      public ByteVectorValues copy() throws IOException {
        return field.bytes();
      }

      @Override
      public VectorScorer scorer(byte[] target) throws IOException {
        ByteVectorValues copy = copy();
        return DecodedVectors.this.scorer(
            copy,
            ord ->
                field.info().getVectorSimilarityFunction().compare(target, copy.vectorValue(ord)));
      }
    };
  }
}
