package io.github.qalpha.codec.search;

import io.github.qalpha.core.math.Ranked;
import java.util.HashMap;
import java.util.Map;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.LongHeap;
import org.jspecify.annotations.Nullable;

/** The k best documents, at most one for each parent. Of equal scores the earlier document wins. */
final class TopHits {
  private final int k;
  private final float minScore;

  /** {@link Ranked} values, the worst on top. It grows on demand, since k may be huge. */
  private final LongHeap heap;

  /** With parents a better child displaces its sibling, which stays in the heap as a leftover. */
  private final Map<Integer, Long> hitOfParent = new HashMap<>();

  private final Map<Long, Integer> parentOfHit = new HashMap<>();
  private int size;
  private float minCompetitive;

  TopHits(int k, float minScore) {
    this.k = k;
    this.minScore = minScore;
    this.minCompetitive = Math.nextDown(minScore);
    this.heap = new LongHeap(Math.min(k, 255) + 1);
  }

  /** The score to exceed: the k-th best or, while there are fewer, one just under the least. */
  float minCompetitive() {
    return minCompetitive;
  }

  /** How many hits it lacks. */
  int missing() {
    return k - size;
  }

  /** Returns whether the document, which is numbered within its segment, is kept. */
  boolean collect(int docBase, @Nullable BitSet parents, int document, float score) {
    long hit = Ranked.of(score, docBase + document);
    if (score < minScore
        || (size == k && hit < heap.top())
        || (parents != null && !becomesBestChild(hit, docBase + parents.nextSetBit(document)))) {
      return false;
    }
    heap.push(hit);
    size++;
    while (size > k || isLeftover(heap.top())) {
      long worst = heap.pop();
      size -= isLeftover(worst) ? 0 : 1;
      if (parents != null) {
        hitOfParent.remove(parentOfHit.remove(worst));
      }
    }
    minCompetitive = size < k ? minCompetitive : Ranked.score(heap.top());
    return true;
  }

  private boolean becomesBestChild(long hit, int parent) {
    Long sibling = hitOfParent.get(parent);
    if (sibling != null && sibling >= hit) {
      return false;
    } else if (sibling != null) {
      parentOfHit.remove(sibling);
      size--;
    }
    hitOfParent.put(parent, hit);
    parentOfHit.put(hit, parent);
    return true;
  }

  private boolean isLeftover(long hit) {
    return !parentOfHit.isEmpty() && !parentOfHit.containsKey(hit);
  }

  /** Best first. Takes the hits out. */
  ScoreDoc[] drain() {
    ScoreDoc[] hits = new ScoreDoc[size];
    while (size > 0) {
      long hit = heap.pop();
      if (!isLeftover(hit)) {
        hits[--size] = new ScoreDoc(Ranked.index(hit), Ranked.score(hit));
      }
    }
    return hits;
  }
}
