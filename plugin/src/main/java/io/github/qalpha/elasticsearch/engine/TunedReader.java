package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaSearchStrategy;
import java.io.IOException;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterDirectoryReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.elasticsearch.common.lucene.index.SequentialStoredFieldsLeafReader;
import org.jspecify.annotations.Nullable;

/**
 * Gives a strategy to Elasticsearch's own queries, which cannot carry one, when they search Qalpha
 * segments one by one. A search of the whole shard brings its own.
 */
final class TunedReader extends FilterDirectoryReader {
  private final QalphaSearchStrategy strategy;

  TunedReader(DirectoryReader in, QalphaSearchStrategy strategy) throws IOException {
    super(
        in,
        new SubReaderWrapper() {
          @Override
          public LeafReader wrap(LeafReader segment) {
            return new TunedSegment(segment, strategy);
          }
        });
    this.strategy = strategy;
  }

  @Override
  protected DirectoryReader doWrapDirectoryReader(DirectoryReader reader) throws IOException {
    return new TunedReader(reader, strategy);
  }

  @Override
  public CacheHelper getReaderCacheHelper() {
    return in.getReaderCacheHelper();
  }

  private static final class TunedSegment extends SequentialStoredFieldsLeafReader {
    private final QalphaSearchStrategy strategy;

    TunedSegment(LeafReader in, QalphaSearchStrategy strategy) {
      super(in);
      this.strategy = strategy;
    }

    @Override
    public void searchNearestVectors(
        String field, float[] target, KnnCollector collector, AcceptDocs accepted)
        throws IOException {
      in.searchNearestVectors(field, target, tuned(field, collector), accepted);
    }

    @Override
    public void searchNearestVectors(
        String field, byte[] target, KnnCollector collector, AcceptDocs accepted)
        throws IOException {
      in.searchNearestVectors(field, target, tuned(field, collector), accepted);
    }

    private KnnCollector tuned(String field, KnnCollector collector) {
      if (!isStock(collector.getSearchStrategy()) || !Segments.isQalpha(in, field)) {
        return collector;
      }
      return new KnnCollector.Decorator(collector) {
        @Override
        public KnnSearchStrategy getSearchStrategy() {
          return strategy;
        }
      };
    }

    private static boolean isStock(@Nullable KnnSearchStrategy strategy) {
      return strategy == null
          || strategy instanceof KnnSearchStrategy.Hnsw
          || strategy instanceof KnnSearchStrategy.Seeded;
    }

    @Override
    protected StoredFieldsReader doGetSequentialStoredFieldsReader(StoredFieldsReader reader) {
      return reader;
    }

    @Override
    public CacheHelper getCoreCacheHelper() {
      return in.getCoreCacheHelper();
    }

    @Override
    public CacheHelper getReaderCacheHelper() {
      return in.getReaderCacheHelper();
    }
  }
}
