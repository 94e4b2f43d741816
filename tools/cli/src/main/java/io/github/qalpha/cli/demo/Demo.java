package io.github.qalpha.cli.demo;

import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Indexes the WordNet sample but for its last rows, searches for those, and grades the hits. */
public final class Demo {
  static final int K = 10;
  static final int SEGMENTS = 5;
  private static final int QUERIES = 500;
  private static final int WORDS_SHOWN = 6;
  private static final int NEIGHBOURS_SHOWN = 5;

  private Demo() {}

  /** Runs on a node of that kind, or else in this JVM. */
  public static DemoResult run(@Nullable NodeSpec node, Progress progress) throws IOException {
    WordNetSample sample = WordNetSample.load();
    int indexed = sample.vectors().size() - QUERIES;
    List<float[]> vectors = sample.vectors().subList(0, indexed);
    List<float[]> queries = sample.vectors().subList(indexed, indexed + QUERIES);
    Workload workload = new Workload(vectors, queries, Similarity.DOT_PRODUCT);
    Task task = Task.of(workload, K, progress);
    Outcome outcome =
        node == null
            ? LuceneEngine.run(workload, task, progress)
            : ElasticsearchEngine.run(node, workload, progress);
    Grade grade = Grade.of(outcome.hits(), task.truth());
    return new DemoResult(
        outcome.engine(),
        indexed,
        WordNetSample.DIMENSIONS,
        QUERIES,
        K,
        outcome.requests(),
        IntStream.range(0, WORDS_SHOWN)
            .mapToObj(
                query -> neighbours(sample, indexed + query, outcome.hits().get(query).rows()))
            .toList(),
        outcome.method(),
        grade.recall(),
        outcome.searchBytesPerVector(),
        outcome.queriesPerSecond(),
        outcome.kernels(),
        outcome.segments(),
        grade.rawVectorsRead(),
        outcome.cold());
  }

  private static DemoResult.Neighbours neighbours(WordNetSample sample, int row, int[] hits) {
    String word = sample.words().get(row);
    return new DemoResult.Neighbours(
        word,
        Arrays.stream(hits)
            .mapToObj(sample.words()::get)
            .filter(other -> !other.equals(word))
            .distinct()
            .limit(NEIGHBOURS_SHOWN)
            .toList());
  }
}
