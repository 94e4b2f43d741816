package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of an index, and the right answers.
 *
 * @param minScore the least score of a hit, if there is a threshold
 */
public record Task(
    List<float[]> queries,
    int k,
    RowFilter filter,
    ExactNeighbours truth,
    @Nullable Float minScore) {

  /** All the workload's queries, with no filter and no threshold. */
  public static Task of(Workload workload, int k, Progress progress) {
    ExactNeighbours truth = ExactNeighbours.find(workload, k, RowFilter.NONE, progress);
    return new Task(workload.queries(), k, RowFilter.NONE, truth, null);
  }
}
