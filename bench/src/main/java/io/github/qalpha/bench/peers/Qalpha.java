package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.peers.Contender.Setting;
import io.github.qalpha.bench.peers.LuceneContender.Knob;
import io.github.qalpha.codec.QalphaSearchStrategy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.search.KnnFloatVectorQuery;

/** Qalpha as a contender. Its one ladder is the recall target, and holds the untuned search. */
final class Qalpha {
  static final String NAME = "qalpha";
  static final String UNTUNED = "qalpha, untuned";
  private static final String NO_SETTING = "none";

  private Qalpha() {}

  static LuceneContender contender(Supplier<KnnVectorsFormat> format) {
    List<Knob> ladder = new ArrayList<>();
    DoubleStream.of(0.85, 0.88, 0.9, 0.91, 0.92, 0.93, 0.935, 0.94, 0.945)
        .forEach(r -> ladder.add(aimingAt(r)));
    ladder.add(asking(NO_SETTING, Contender.K));
    DoubleStream.of(0.96, 0.97, 0.98, 0.99, 0.995).forEach(r -> ladder.add(aimingAt(r)));
    return new LuceneContender(NAME, format, List.of(ladder));
  }

  static Knob aimingAt(double recall) {
    QalphaSearchStrategy strategy = QalphaSearchStrategy.DEFAULT.withRecall(recall);
    return new Knob(
        "recall=" + recall,
        (vector, filter) ->
            new KnnFloatVectorQuery(LuceneContender.FIELD, vector, Contender.K, filter, strategy));
  }

  /** The stock query, for {@code k} results. */
  static Knob asking(String label, int k) {
    return new Knob(
        label,
        (vector, filter) -> new KnnFloatVectorQuery(LuceneContender.FIELD, vector, k, filter));
  }

  static Setting untuned(List<List<Setting>> ladders) {
    return ladders.get(0).stream()
        .filter(setting -> setting.label().equals(NO_SETTING))
        .findFirst()
        .orElseThrow();
  }
}
