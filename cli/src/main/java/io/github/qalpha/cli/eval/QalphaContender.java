package io.github.qalpha.cli.eval;

import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.search.KnnFloatVectorQuery;

/**
 * Qalpha under one option string. Each setting is labelled with the option string that makes a
 * plain query behave so, which is what the user will paste.
 */
public final class QalphaContender implements Contender {
  private static final double MIN_RECALL = 0.5;
  private static final double MAX_RECALL = 0.999;
  private static final double[] RECALLS = {0.8, 0.9, 0.95, 0.98, 0.99, MAX_RECALL};
  private static final Pattern SEARCH_KEY = Pattern.compile(",(recall|probes|t|rescore)=");

  private final QalphaOptions options;
  private final KnnVectorsFormat format;

  public QalphaContender(QalphaOptions options) {
    this.options = options;
    format = QalphaVectorsFormat.of(options);
  }

  /** The default, the default with shorter codes, and the method most accurate per byte. */
  public static List<QalphaOptions> defaultOptions(int dimensions) {
    return List.of(
        QalphaOptions.AUTO,
        QalphaOptions.AUTO.withBytes(Math.max(2, (int) Math.sqrt(dimensions))),
        QalphaOptions.of(QalphaOptions.Method.RVQ).withM(8));
  }

  @Override
  public String label() {
    return options.toString();
  }

  @Override
  public KnnVectorsFormat format() {
    return format;
  }

  @Override
  public boolean searchesRawVectors() {
    return false;
  }

  @Override
  public List<Setting> settings(int k, double targetRecall) {
    if (SEARCH_KEY.matcher(label()).find()) {
      return List.of(asWritten(k));
    }
    double target = Math.clamp(targetRecall, MIN_RECALL, MAX_RECALL);
    // Aiming lower may reach the target on a sample, but would not on the user's larger segments.
    return DoubleStream.concat(DoubleStream.of(RECALLS), DoubleStream.of(target))
        .sorted()
        .distinct()
        .mapToObj(recall -> aimingAt(recall, k, recall < target))
        .toList();
  }

  /** A stock query, which searches as the options say. */
  public Setting asWritten(int k) {
    return new Setting(
        label(), vector -> new KnnFloatVectorQuery(TrialIndex.FIELD, vector, k), false);
  }

  private Setting aimingAt(double recall, int k, boolean plotOnly) {
    QalphaSearchStrategy strategy = QalphaSearchStrategy.DEFAULT.withRecall(recall);
    return new Setting(
        options.withRecall(recall).toString(),
        vector -> new KnnFloatVectorQuery(TrialIndex.FIELD, vector, k, null, strategy),
        plotOnly);
  }
}
