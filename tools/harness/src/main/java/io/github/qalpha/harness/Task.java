package io.github.qalpha.harness;

import io.github.qalpha.output.Progress;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of an index, and the right answers.
 *
 * @param executor shares each query's work with the calling thread, if there is one
 */
public record Task(
    List<float[]> queries,
    int k,
    RowFilter filter,
    ExactNeighbours truth,
    @Nullable Executor executor) {

  /** All the workload's queries, on one thread and with no filter. */
  public static Task of(Workload workload, int k, Progress progress) {
    ExactNeighbours truth = ExactNeighbours.find(workload, k, RowFilter.NONE, progress);
    return new Task(workload.queries(), k, RowFilter.NONE, truth, null);
  }

  public Task on(Executor helpers) {
    return new Task(queries, k, filter, truth, helpers);
  }
}
