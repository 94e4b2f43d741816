package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.elasticsearch.engine.Segments;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.util.IOSupplier;
import org.elasticsearch.search.vectors.ESDiversifyingChildrenByteKnnVectorQuery;
import org.elasticsearch.search.vectors.ESDiversifyingChildrenFloatKnnVectorQuery;
import org.elasticsearch.search.vectors.ESKnnByteVectorQuery;
import org.elasticsearch.search.vectors.ESKnnFloatVectorQuery;

/**
 * Elasticsearch's own kNN queries, made to pass over Qalpha segments. In a half-converted shard the
 * other segments thus keep their ways of filtering, of stopping early and of scoring.
 */
final class OtherSegments {
  private OtherSegments() {}

  private static TopDocs unlessQalpha(
      LeafReaderContext leaf, String field, IOSupplier<TopDocs> search) throws IOException {
    return Segments.isQalpha(leaf.reader(), field) ? TopDocsCollector.EMPTY_TOPDOCS : search.get();
  }

  static Query of(ESKnnFloatVectorQuery like, boolean patient) {
    return new ESKnnFloatVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.kParam(),
        like.getK(),
        like.getFilter(),
        like.getStrategy(),
        patient) {
      @Override
      protected TopDocs approximateSearch(
          LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager manager)
          throws IOException {
        return unlessQalpha(
            leaf, field, () -> super.approximateSearch(leaf, accepted, limit, manager));
      }

      @Override
      protected TopDocs exactSearch(
          LeafReaderContext leaf, DocIdSetIterator accepted, QueryTimeout timeout)
          throws IOException {
        return unlessQalpha(leaf, field, () -> super.exactSearch(leaf, accepted, timeout));
      }
    };
  }

  static Query of(ESKnnByteVectorQuery like, boolean patient) {
    return new ESKnnByteVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.kParam(),
        like.getK(),
        like.getFilter(),
        like.getStrategy(),
        patient) {
      @Override
      protected TopDocs approximateSearch(
          LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager manager)
          throws IOException {
        return unlessQalpha(
            leaf, field, () -> super.approximateSearch(leaf, accepted, limit, manager));
      }

      @Override
      protected TopDocs exactSearch(
          LeafReaderContext leaf, DocIdSetIterator accepted, QueryTimeout timeout)
          throws IOException {
        return unlessQalpha(leaf, field, () -> super.exactSearch(leaf, accepted, timeout));
      }
    };
  }

  static Query of(ESDiversifyingChildrenFloatKnnVectorQuery like, BitSetProducer parents) {
    return new ESDiversifyingChildrenFloatKnnVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.getFilter(),
        like.getK(),
        like.getK(),
        parents,
        like.getStrategy()) {
      @Override
      protected TopDocs approximateSearch(
          LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager manager)
          throws IOException {
        return unlessQalpha(
            leaf, field, () -> super.approximateSearch(leaf, accepted, limit, manager));
      }

      @Override
      protected TopDocs exactSearch(
          LeafReaderContext leaf, DocIdSetIterator accepted, QueryTimeout timeout)
          throws IOException {
        return unlessQalpha(leaf, field, () -> super.exactSearch(leaf, accepted, timeout));
      }
    };
  }

  static Query of(ESDiversifyingChildrenByteKnnVectorQuery like, BitSetProducer parents) {
    return new ESDiversifyingChildrenByteKnnVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.getFilter(),
        like.getK(),
        like.getK(),
        parents,
        like.getStrategy()) {
      @Override
      protected TopDocs approximateSearch(
          LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager manager)
          throws IOException {
        return unlessQalpha(
            leaf, field, () -> super.approximateSearch(leaf, accepted, limit, manager));
      }

      @Override
      protected TopDocs exactSearch(
          LeafReaderContext leaf, DocIdSetIterator accepted, QueryTimeout timeout)
          throws IOException {
        return unlessQalpha(leaf, field, () -> super.exactSearch(leaf, accepted, timeout));
      }
    };
  }
}
