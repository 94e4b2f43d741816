package io.github.qalpha.elasticsearch.engine;

import java.io.IOException;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterDirectoryReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.elasticsearch.common.lucene.index.SequentialStoredFieldsLeafReader;

/** Shows {@link StockSearches} each search of a Qalpha segment. */
final class TunedReader extends FilterDirectoryReader {
  private final StockSearches searches;

  TunedReader(DirectoryReader in, StockSearches searches) throws IOException {
    super(
        in,
        new SubReaderWrapper() {
          @Override
          public LeafReader wrap(LeafReader segment) {
            return new TunedSegment(segment, searches);
          }
        });
    this.searches = searches;
  }

  @Override
  protected DirectoryReader doWrapDirectoryReader(DirectoryReader reader) throws IOException {
    return new TunedReader(reader, searches);
  }

  @Override
  public CacheHelper getReaderCacheHelper() {
    return in.getReaderCacheHelper();
  }

  private static final class TunedSegment extends SequentialStoredFieldsLeafReader {
    private final StockSearches searches;

    TunedSegment(LeafReader in, StockSearches searches) {
      super(in);
      this.searches = searches;
    }

    @Override
    public void searchNearestVectors(
        String field, float[] target, KnnCollector collector, AcceptDocs accepted)
        throws IOException {
      searches.run(
          in,
          field,
          target,
          collector,
          own -> in.searchNearestVectors(field, target, own, accepted));
    }

    @Override
    public void searchNearestVectors(
        String field, byte[] target, KnnCollector collector, AcceptDocs accepted)
        throws IOException {
      searches.run(
          in,
          field,
          target,
          collector,
          own -> in.searchNearestVectors(field, target, own, accepted));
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
