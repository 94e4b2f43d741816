package io.github.qalpha.codec.search;

import io.github.qalpha.core.math.Ranked;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The k best documents, at most one for each parent. Of equal scores the earlier document wins. */
final class TopHits {
  private static final int NO_PARENT = -1;

  private final int k;
  private final TreeMap<Long, Integer> parentOfHit = new TreeMap<>();
  private final Map<Integer, Long> hitOfParent = new HashMap<>();
  private float bar = Float.NEGATIVE_INFINITY;

  TopHits(int k) {
    this.k = k;
  }

  /** The k-th best score, or minus infinity while there are fewer. */
  float bar() {
    return bar;
  }

  int size() {
    return parentOfHit.size();
  }

  /** Returns whether the document, which is numbered within its segment, is kept. */
  boolean collect(int docBase, @Nullable BitSet parents, int document, float score) {
    if (score < bar) {
      return false;
    }
    long hit = Ranked.of(score, docBase + document);
    int parent = parents == null ? NO_PARENT : docBase + parents.nextSetBit(document);
    if (parents != null) {
      Long sibling = hitOfParent.get(parent);
      if (sibling != null && sibling > hit) {
        return false;
      } else if (sibling != null) {
        parentOfHit.remove(sibling);
      }
      hitOfParent.put(parent, hit);
    }
    parentOfHit.put(hit, parent);
    if (size() > k) {
      hitOfParent.remove(parentOfHit.pollFirstEntry().getValue());
    }
    bar = size() < k ? bar : Ranked.score(parentOfHit.firstKey());
    return hit >= parentOfHit.firstKey();
  }

  /** Best first. */
  ScoreDoc[] scoreDocs() {
    ScoreDoc[] hits = new ScoreDoc[size()];
    int place = hits.length;
    for (long hit : parentOfHit.keySet()) {
      hits[--place] = new ScoreDoc(Ranked.index(hit), Ranked.score(hit));
    }
    return hits;
  }
}
