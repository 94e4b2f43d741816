package io.github.qalpha.codec.write;

import io.github.qalpha.core.math.Workers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.search.TaskExecutor;

/** Runs work on Lucene's intra-merge executor, and stops between pieces if the merge is aborted. */
record MergeWorkers(MergeState merge) implements Workers {
  @Override
  public void forEach(int count, IntConsumer task) {
    List<Callable<Boolean>> pieces = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int piece = i;
      pieces.add(
          () -> {
            merge.checkAborted();
            task.accept(piece);
            return true;
          });
    }
    Executor executor = merge.intraMergeTaskExecutor;
    try {
      new TaskExecutor(executor == null ? Runnable::run : executor).invokeAll(pieces);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void checkAborted() {
    try {
      merge.checkAborted();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
