package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;

/** Qalpha under one option string, searched by its own query unless the stock one is asked for. */
public record QalphaContender(String label, Supplier<KnnVectorsFormat> formats)
    implements LuceneContender {
  private static final double[] RECALLS = {
    0.8, 0.85, 0.88, 0.9, 0.91, 0.92, 0.93, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99, 0.995, 0.999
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
    return ownQuery("untuned", QalphaSearchStrategy.DEFAULT, index, task);
  }

  public static Setting aimingAt(double recall, TrialIndex index, Task task) {
    return ownQuery(
        "recall=" + recall, QalphaSearchStrategy.DEFAULT.withRecall(recall), index, task);
  }

  public static Setting stockQuery(TrialIndex index, Task task) {
    return index.exact(
        "stock query",
        task,
        (vector, filter, reads) ->
            reads.stockQuery(vector, task.k(), filter, QalphaSearchStrategy.DEFAULT));
  }

  private static Setting ownQuery(
      String label, QalphaSearchStrategy strategy, TrialIndex index, Task task) {
    return index.exact(
        label,
        task,
        (vector, filter, reads) -> reads.qalphaQuery(vector, task.k(), filter, strategy));
  }
}
