package io.github.qalpha.elasticsearch.engine;

import static java.util.stream.Collectors.toSet;

import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.store.AlreadyClosedException;
import org.elasticsearch.cluster.routing.SplitShardCountSummary;
import org.elasticsearch.common.lucene.Lucene;
import org.elasticsearch.index.engine.EngineConfig;
import org.elasticsearch.index.engine.InternalEngine;
import org.elasticsearch.index.shard.IndexShard;

/** The stock engine, which also writes Qalpha segments, tunes their search and renews them. */
public final class QalphaEngine extends InternalEngine {
  private static final String SOURCE = "qalpha";

  private final IndexPlans plans;
  private final RewriteMergePolicy mergePolicy;

  private final Map<String, SearchCounters> counters = new ConcurrentHashMap<>();
  private final StockSearches stockSearches;

  /** Kept while their readers are open, since every phase of every search asks for one. */
  private final Map<IndexReader.CacheKey, DirectoryReader> tunedReaders = new ConcurrentHashMap<>();

  private QalphaEngine(
      EngineConfig config,
      IndexPlans plans,
      RewriteMergePolicy mergePolicy,
      AfterRefresh listener) {
    super(
        EngineConfig.builder(config)
            .codecProvider(new PlannedCodecs(config, plans))
            .mergePolicy(mergePolicy)
            .internalRefreshListener(
                Stream.concat(config.getInternalRefreshListener().stream(), Stream.of(listener))
                    .toList())
            .build());
    this.plans = plans;
    this.mergePolicy = mergePolicy;
    this.stockSearches = new StockSearches(config.getIndexSettings(), this::counters);
  }

  public static QalphaEngine open(EngineConfig config, MappingRules rules, ModelBreaker breaker) {
    AfterRefresh listener = new AfterRefresh();
    QalphaEngine engine =
        new QalphaEngine(
            config,
            new IndexPlans(config.getMapperService(), rules),
            new RewriteMergePolicy(config.getMergePolicy()),
            listener);
    listener.start(() -> engine.chargeSegments(breaker));
    return engine;
  }

  private void chargeSegments(ModelBreaker breaker) {
    try (Searcher searcher = acquireSearcher(SOURCE, SearcherScope.INTERNAL)) {
      breaker.charge(searcher.getIndexReader());
    } catch (AlreadyClosedException closing) {
      // Its segments are about to be released.
    }
  }

  /** A field's counters, for the current search or request. Other engines keep none. */
  public static SearchCounters countersOf(IndexShard shard, String path) {
    return shard.tryWithEngineOrNull(
        current ->
            current instanceof QalphaEngine engine ? engine.counters(path) : new SearchCounters());
  }

  private SearchCounters counters(String path) {
    return SearchCounters.isLeftOut(config().getThreadPool().getThreadContext())
        ? new SearchCounters()
        : counters.computeIfAbsent(path, unused -> new SearchCounters());
  }

  /** How the next segment of a field will be written. */
  public FieldPlan plan(String path) {
    return plans.plan(path);
  }

  /** Unlike the index's reader wrapper, which security needs, this hook is the engine's own. */
  @Override
  protected DirectoryReader wrapExternalDirectoryReader(
      DirectoryReader reader, SplitShardCountSummary summary) throws IOException {
    IndexReader.CacheHelper identity = reader.getReaderCacheHelper();
    DirectoryReader tuned = tunedReaders.get(identity.getKey());
    if (tuned == null) {
      tuned = new TunedReader(reader, stockSearches);
      if (tunedReaders.putIfAbsent(identity.getKey(), tuned) == null) {
        identity.addClosedListener(tunedReaders::remove);
      }
    }
    return tuned;
  }

  /**
   * Also rewrites segments that were written with other options, or in an older format. The stock
   * merge goes first, since it renews all that it touches and waits for merges that began under the
   * old options.
   */
  @Override
  public void forceMerge(boolean flush, int maxSegments, boolean onlyExpungeDeletes, String uuid)
      throws IOException {
    super.forceMerge(flush, maxSegments, onlyExpungeDeletes, uuid);
    if (maxSegments <= 0) {
      return;
    }
    synchronized (mergePolicy) {
      Set<String> outdated = outdatedSegments();
      if (!outdated.isEmpty()) {
        mergePolicy.setSegmentsToRewrite(outdated);
        try {
          super.forceMerge(flush, maxSegments, false, uuid);
        } finally {
          mergePolicy.setSegmentsToRewrite(Set.of());
        }
      }
    }
  }

  private Set<String> outdatedSegments() {
    refreshInternalSearcher(SOURCE, true);
    try (Searcher searcher = acquireSearcher(SOURCE, SearcherScope.INTERNAL)) {
      return searcher.getLeafContexts().stream()
          .map(LeafReaderContext::reader)
          .filter(this::isOutdated)
          .map(segment -> Lucene.segmentReader(segment).getSegmentName())
          .collect(toSet());
    }
  }

  private boolean isOutdated(LeafReader segment) {
    return plans.paths().stream()
        .anyMatch(field -> Segments.isOutdated(segment, field, plans.plan(field)));
  }
}
