package io.github.qalpha.elasticsearch;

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

/** Gives searches of Qalpha segments a strategy, which Elasticsearch's queries cannot carry. */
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
      if (!PlannedFormat.wrote(in, field)) {
        return collector;
      }
      return new KnnCollector.Decorator(collector) {
        @Override
        public KnnSearchStrategy getSearchStrategy() {
          return strategy;
        }
      };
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
