package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.search.IndexQuery;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeoutImpl;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.IndexSearcher;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.index.engine.Engine;
import org.elasticsearch.index.shard.IndexEventListener;
import org.elasticsearch.index.shard.IndexShard;
import org.elasticsearch.logging.LogManager;
import org.elasticsearch.search.SearchService;

/**
 * Searches the first shard with codes that a node recovers, before that shard starts. The Vector
 * API is very slow until the JIT has compiled the kernels, and users' searches would pay for that.
 */
public final class WarmUp implements IndexEventListener {
  private static final int SEARCHES = 100;
  private static final Duration LONGEST = Duration.ofSeconds(3);

  private final AtomicBoolean begun = new AtomicBoolean();

  @Override
  public void afterIndexShardRecovery(IndexShard shard, ActionListener<Void> listener) {
    if (!begun.get() && shard.withEngine(engine -> engine instanceof QalphaEngine)) {
      try (Engine.Searcher searcher =
          shard.withEngine(engine -> engine.acquireSearcher("qalpha"))) {
        warm(searcher);
      } catch (IOException | RuntimeException e) {
        // The shard can do without.
        LogManager.getLogger(WarmUp.class).debug("cannot warm up on " + shard.shardId(), e);
      }
    }
    listener.onResponse(null);
  }

  private void warm(IndexSearcher shard) throws IOException {
    for (LeafReaderContext leaf : shard.getLeafContexts()) {
      for (FieldInfo field : leaf.reader().getFieldInfos()) {
        if (field.hasVectorValues()
            && QalphaSegmentStats.of(leaf.reader(), field.name)
                .filter(ours -> !ours.searchedExactly())
                .isPresent()
            && begun.compareAndSet(false, true)) {
          repeat(searchForFirst(leaf.reader(), field), shard);
          return;
        }
      }
    }
  }

  private static IndexQuery searchForFirst(LeafReader segment, FieldInfo field) throws IOException {
    int k = SearchService.DEFAULT_SIZE;
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? IndexQuery.of(
            field.name,
            segment.getByteVectorValues(field.name).vectorValue(0).clone(),
            k,
            null,
            null)
        : IndexQuery.of(
            field.name,
            segment.getFloatVectorValues(field.name).vectorValue(0).clone(),
            k,
            null,
            null);
  }

  /** It is the same search each time, so that only the first reads from the disk. */
  private static void repeat(IndexQuery search, IndexSearcher shard) throws IOException {
    QueryTimeoutImpl timeout = new QueryTimeoutImpl(LONGEST.toMillis());
    for (int done = 0; done < SEARCHES && !timeout.shouldExit(); done++) {
      search.withoutOtherFormats().withTimeout(timeout).search(shard);
    }
  }
}
