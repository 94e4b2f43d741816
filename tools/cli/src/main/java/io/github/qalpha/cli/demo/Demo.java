package io.github.qalpha.cli.demo;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.input.Similarity;
import io.github.qalpha.node.NodeSpec;
import io.github.qalpha.output.Progress;
import io.github.qalpha.output.Text;
import io.github.qalpha.sample.WordNetSample;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Indexes the WordNet sample but for its last rows, searches for those, and grades the hits. The
 * component names are the fields of the JSON: docs/cli.md promises them.
 */
public record Demo(
    int vectors,
    int dimensions,
    int queries,
    int k,
    List<Neighbours> neighbours,
    double recall,
    double rawVectorsRead,
    @JsonUnwrapped Outcome outcome) {
  static final int K = 10;

  /** More would be too small to train. */
  static final int SEGMENTS = 4;

  private static final int QUERIES = 500;
  private static final int WORDS_SHOWN = 6;
  private static final int NEIGHBOURS_SHOWN = 5;

  /** The headwords of the definitions nearest to one of {@code word}. */
  record Neighbours(String word, List<String> nearest) {}

  /** Runs on a node of that kind, or else in this JVM. */
  public static Demo run(@Nullable NodeSpec node, Progress progress) throws IOException {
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
    List<Neighbours> shown =
        IntStream.range(0, WORDS_SHOWN)
            .mapToObj(query -> nearest(sample.words(), indexed + query, outcome.hits().get(query)))
            .toList();
    return new Demo(
        indexed,
        WordNetSample.DIMENSIONS,
        QUERIES,
        K,
        shown,
        grade.recall(),
        grade.rawVectorsRead(),
        outcome);
  }

  private static Neighbours nearest(List<String> words, int row, Hits hits) {
    return new Neighbours(
        words.get(row),
        Arrays.stream(hits.rows())
            .mapToObj(words::get)
            .filter(other -> !other.equals(words.get(row)))
            .distinct()
            .limit(NEIGHBOURS_SHOWN)
            .toList());
  }

  List<String> table() {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("Word", "Nearest by definition")));
    neighbours.forEach(each -> rows.add(List.of(each.word(), String.join(", ", each.nearest()))));
    return Text.table(rows);
  }

  int rawBytes() {
    return dimensions * Float.BYTES;
  }
}
