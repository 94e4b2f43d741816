package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.codec.search.SearchMonitor;
import io.github.qalpha.core.QalphaOptions;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.search.Query;

/** Qalpha under one option string, searched by the query behind its public ones. */
public record QalphaContender(String label, Supplier<KnnVectorsFormat> formats)
    implements LuceneContender {
  private static final double[] RECALLS = {
    0.6, 0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99, 0.995, 0.999
  };

  public static QalphaContender of(QalphaOptions options) {
    return new QalphaContender(options.toString(), () -> QalphaVectorsFormat.of(options));
  }

  @Override
  public KnnVectorsFormat format() {
    return formats.get();
  }

  @Override
  public List<List<Setting>> ladders(TrialIndex index, Task task) {
    return List.of(
        DoubleStream.of(RECALLS).mapToObj(recall -> aimingAt(recall, index, task)).toList());
  }

  /** Searches as the index's options say. */
  public static Setting untuned(TrialIndex index, Task task) {
    return setting("untuned", QalphaSearchStrategy.DEFAULT, index, task);
  }

  public static Setting aimingAt(double recall, TrialIndex index, Task task) {
    return setting(
        "recall=" + recall, QalphaSearchStrategy.DEFAULT.withRecall(recall), index, task);
  }

  private static Setting setting(
      String label, QalphaSearchStrategy strategy, TrialIndex index, Task task) {
    Query filter = index.filter(task);
    return new Setting(
        label,
        task,
        vector -> {
          Work work = new Work();
          IndexQuery query =
              IndexQuery.of(TrialWriter.FIELD, vector, task.k(), filter, strategy)
                  .withMonitor(work);
          if (index.isNested()) {
            query = query.withParents(index::parents);
          }
          Float minScore = task.minScore();
          if (minScore != null) {
            query = query.withMinScore(minScore);
          }
          int[] rows = index.rows(index.search(query, task.k()), task);
          return new Hits(rows, work.rawVectors, work.codes);
        });
  }

  private static final class Work implements SearchMonitor {
    long rawVectors;
    long codes;

    @Override
    public void rawVectorsRead(long count) {
      rawVectors += count;
    }

    @Override
    public void codesScanned(long count) {
      codes += count;
    }
  }
}
