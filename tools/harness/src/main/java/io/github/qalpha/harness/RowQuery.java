package io.github.qalpha.harness;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSet;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitDocIdSet;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.RoaringDocIdSet;
import org.jspecify.annotations.Nullable;

/** Matches the rows that pass a filter, from sets of documents like those of a query cache. */
final class RowQuery extends Query {
  private final RowFilter filter;
  private final int[] rowOfDocument;
  private final Map<Integer, DocIdSet> byDocBase = new ConcurrentHashMap<>();

  RowQuery(RowFilter filter, int[] rowOfDocument) {
    this.filter = filter;
    this.rowOfDocument = rowOfDocument;
  }

  private DocIdSet passing(LeafReaderContext leaf) {
    int size = leaf.reader().maxDoc();
    FixedBitSet bits = new FixedBitSet(size);
    RoaringDocIdSet.Builder sparse = new RoaringDocIdSet.Builder(size);
    for (int document = 0; document < size; document++) {
      if (filter.passes(rowOfDocument[leaf.docBase + document])) {
        bits.set(document);
        sparse.add(document);
      }
    }
    // An empty roaring set has no iterator.
    if (bits.cardinality() == 0) {
      return DocIdSet.EMPTY;
    }
    // Lucene's cache draws the line at one in a hundred.
    return 100L * bits.cardinality() >= size
        ? new BitDocIdSet(bits, bits.cardinality())
        : sparse.build();
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode mode, float boost) {
    return new ConstantScoreWeight(this, boost) {
      @Override
      public ScorerSupplier scorerSupplier(LeafReaderContext leaf) throws IOException {
        DocIdSet passing = byDocBase.computeIfAbsent(leaf.docBase, unused -> passing(leaf));
        return new DefaultScorerSupplier(new ConstantScoreScorer(boost, mode, passing.iterator()));
      }

      @Override
      public boolean isCacheable(LeafReaderContext leaf) {
        return false;
      }
    };
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return filter.name();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowQuery that && filter.equals(that.filter);
  }

  @Override
  public int hashCode() {
    return filter.hashCode();
  }
}
