package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.TrialWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.search.FloatVectorSimilarityQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.join.DiversifyingChildrenFloatKnnVectorQuery;
import org.apache.lucene.search.knn.KnnSearchStrategy;

/** Lucene's graph over 1-bit codes, with a ladder for each way in which it can be searched. */
record OneBitHnsw() implements LuceneContender {
  /** Elasticsearch's default, which walks the graph differently when under 60% pass a filter. */
  private static final KnnSearchStrategy FILTER_AWARE = new KnnSearchStrategy.Hnsw(60);

  /** From one candidate for each result to 256, in steps of 9%. */
  private static final double[] CANDIDATES_PER_RESULT =
      IntStream.rangeClosed(0, 64).mapToDouble(step -> Math.pow(2, step / 8.0)).toArray();

  /** How far under a threshold the codes' estimate may be, as a share of it. */
  private static final List<Float> MARGINS = List.of(0.01f, 0.03f);

  private static final List<Float> DECAYS = List.of(0.5f, 0.7f, 0.8f, 0.9f, 0.95f, 0.98f, 0.99f);

  @Override
  public String label() {
    return Peer.HNSW_1BIT.label();
  }

  @Override
  public KnnVectorsFormat format() {
    return Peer.HNSW_1BIT.format();
  }

  @Override
  public List<List<Setting>> ladders(TrialIndex index, Task task) {
    List<List<Setting>> ladders = new ArrayList<>();
    // A wide walk need not rescore all that it finds.
    for (int divisor : new int[] {1, 3}) {
      ladders.add(nearest(index, task, divisor, false));
      if (!task.filter().isNone()) {
        ladders.add(nearest(index, task, divisor, true));
      }
    }
    Float minScore = task.minScore();
    if (minScore != null) {
      MARGINS.forEach(margin -> ladders.add(radius(index, task, minScore, margin)));
    }
    return ladders;
  }

  private static List<Setting> nearest(
      TrialIndex index, Task task, int divisor, boolean filterAware) {
    KnnSearchStrategy strategy = filterAware ? FILTER_AWARE : KnnSearchStrategy.Hnsw.DEFAULT;
    List<Setting> ladder = new ArrayList<>();
    for (double factor : CANDIDATES_PER_RESULT) {
      int count = (int) Math.round(factor * task.k());
      int rescored = Math.max(task.k(), count / divisor);
      ladder.add(
          index.rescored(
              "candidates="
                  + count
                  + ",rescored="
                  + rescored
                  + (filterAware ? ",filter-aware" : ""),
              task,
              rescored,
              (vector, filter) ->
                  index.isNested()
                      ? new DiversifyingChildrenFloatKnnVectorQuery(
                          TrialWriter.FIELD, vector, filter, count, index::parents, strategy)
                      : new KnnFloatVectorQuery(
                          TrialWriter.FIELD, vector, count, filter, strategy)));
    }
    return ladder;
  }

  /** Lucene's own search by threshold. */
  private static List<Setting> radius(TrialIndex index, Task task, float minScore, float margin) {
    List<Setting> ladder = new ArrayList<>();
    for (float decay : DECAYS) {
      ladder.add(
          index.rescored(
              "margin=" + margin + ",decay=" + decay,
              task,
              3 * task.k(),
              (vector, filter) ->
                  new FloatVectorSimilarityQuery(
                      TrialWriter.FIELD, vector, minScore * (1 - margin), decay, filter)));
    }
    return ladder;
  }
}
