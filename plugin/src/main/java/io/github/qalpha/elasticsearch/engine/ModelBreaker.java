package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.codec.QalphaHeapPart;
import io.github.qalpha.codec.QalphaSegmentStats;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.elasticsearch.common.breaker.NoopCircuitBreaker;

/**
 * Charges the heap of a node's open segments to a circuit breaker, with what they share counted
 * once. It never trips, since a refresh must not fail; it leaves less for requests.
 */
public final class ModelBreaker {
  public static final String NAME = "qalpha";

  private final Map<QalphaHeapPart, Charge> charges = new HashMap<>();
  private final Set<IndexReader.CacheKey> segments = ConcurrentHashMap.newKeySet();
  private CircuitBreaker breaker = new NoopCircuitBreaker(NAME);

  private record Charge(long bytes, int holders) {}

  public synchronized void chargeTo(CircuitBreaker own) {
    breaker = own;
  }

  /** Charges the segments that are new, until they close. */
  void charge(IndexReader shard) {
    for (LeafReaderContext leaf : shard.leaves()) {
      LeafReader segment = leaf.reader();
      IndexReader.CacheHelper core = segment.getCoreCacheHelper();
      if (segments.add(core.getKey())) {
        List<QalphaHeapPart> parts = new ArrayList<>();
        for (FieldInfo field : segment.getFieldInfos()) {
          if (field.hasVectorValues()) {
            QalphaSegmentStats.of(segment, field.name).ifPresent(ours -> parts.addAll(ours.heap()));
          }
        }
        hold(parts);
        core.addClosedListener(
            key -> {
              segments.remove(key);
              release(parts);
            });
      }
    }
  }

  private synchronized void hold(List<QalphaHeapPart> parts) {
    for (QalphaHeapPart part : parts) {
      Charge charge = charges.getOrDefault(part, new Charge(part.bytes(), 0));
      charges.put(part, new Charge(charge.bytes(), charge.holders() + 1));
      if (charge.holders() == 0) {
        breaker.addWithoutBreaking(charge.bytes());
      }
    }
  }

  private synchronized void release(List<QalphaHeapPart> parts) {
    for (QalphaHeapPart part : parts) {
      Charge charge = Objects.requireNonNull(charges.remove(part));
      if (charge.holders() == 1) {
        breaker.addWithoutBreaking(-charge.bytes());
      } else {
        charges.put(part, new Charge(charge.bytes(), charge.holders() - 1));
      }
    }
  }
}
