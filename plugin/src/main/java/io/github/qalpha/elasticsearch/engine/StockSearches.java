package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.codec.search.SearchMonitor;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.io.IOException;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.IOConsumer;
import org.elasticsearch.index.IndexSettings;
import org.jspecify.annotations.Nullable;

/**
 * Tunes and counts Elasticsearch's own queries where they search Qalpha segments one by one, as in
 * an aggregation. A search of the whole shard brings its own strategy and does its own counting.
 */
final class StockSearches {
  private final IndexSettings settings;
  private final Function<String, SearchCounters> countersOfField;

  /** A query hands the same array to each segment, which tells it from other queries. */
  private final Set<Object> targetsSeen =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  StockSearches(IndexSettings settings, Function<String, SearchCounters> countersOfField) {
    this.settings = settings;
    this.countersOfField = countersOfField;
  }

  void run(
      LeafReader segment,
      String field,
      Object target,
      KnnCollector collector,
      IOConsumer<KnnCollector> search)
      throws IOException {
    if (!isStock(collector.getSearchStrategy()) || !Segments.isQalpha(segment, field)) {
      search.accept(collector);
      return;
    }
    SearchCounters counters = countersOfField.apply(field);
    if (targetsSeen.add(target)) {
      counters.searches().increment();
    }
    search.accept(
        new Counted(collector, settings.getValue(QalphaSettings.SEARCH_OPTIONS), counters));
    counters.rawVectorsRead().add(collector.visitedCount());
  }

  private static boolean isStock(@Nullable KnnSearchStrategy strategy) {
    return strategy == null
        || strategy instanceof KnnSearchStrategy.Hnsw
        || strategy instanceof KnnSearchStrategy.Seeded;
  }

  private static final class Counted extends KnnCollector.Decorator implements SearchMonitor {
    private final QalphaSearchStrategy strategy;
    private final SearchCounters counters;

    Counted(KnnCollector collector, QalphaSearchStrategy strategy, SearchCounters counters) {
      super(collector);
      this.strategy = strategy;
      this.counters = counters;
    }

    @Override
    public KnnSearchStrategy getSearchStrategy() {
      return strategy;
    }

    @Override
    public void codesScanned(long count) {
      counters.codesScanned().add(count);
    }

    @Override
    public void exactScan() {
      counters.exactScans().increment();
    }
  }
}
