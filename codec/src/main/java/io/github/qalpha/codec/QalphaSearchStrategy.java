package io.github.qalpha.codec;

import io.github.qalpha.codec.search.LeafHandover;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import java.util.OptionalDouble;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Sets the effort of one query. Whatever it leaves unset comes from each segment. Immutable; other
 * formats ignore it.
 *
 * <pre>{@code
 * var strategy = QalphaSearchStrategy.DEFAULT.withProbes(32).withRescore(5);
 * Query query = new QalphaKnnFloatVectorQuery("v", vector, 10, null, strategy);
 * }</pre>
 */
public final class QalphaSearchStrategy extends KnnSearchStrategy {
  /** Sets nothing. */
  public static final QalphaSearchStrategy DEFAULT = new QalphaSearchStrategy(Options.AUTO);

  private final Options options;
  private final SearchOptions parsed;

  private QalphaSearchStrategy(Options options) {
    this.options = options;
    this.parsed = SearchOptions.of(options);
  }

  /**
   * A strategy from the search keys of an option string, such as {@code probes=8,rescore=off}:
   * {@code recall}, {@code probes}, {@code t}, {@code rescore}, {@code prune} and {@code layers}.
   */
  public static QalphaSearchStrategy of(String text) {
    Options options = Options.parse(text);
    if (!options.equals(Options.AUTO.overriddenBy(options.only(Key.Role.SEARCH)))) {
      throw new IllegalArgumentException(
          "a query cannot change how vectors are stored, as \""
              + text
              + "\" would; use only recall, probes, t, rescore, prune and layers");
    }
    return new QalphaSearchStrategy(options);
  }

  /** The options of a collector's query. */
  static SearchOptions optionsOf(KnnCollector collector) {
    KnnSearchStrategy strategy = collector.getSearchStrategy();
    if (strategy instanceof LeafHandover handover) {
      strategy = handover.original();
    }
    while (strategy instanceof Seeded seeded) {
      strategy = seeded.originalStrategy();
    }
    return strategy instanceof QalphaSearchStrategy ours ? ours.parsed : SearchOptions.NONE;
  }

  /** The recall that it aims at, unless it leaves that to each segment. */
  public OptionalDouble recall() {
    return parsed.recall() > 0 ? OptionalDouble.of(parsed.recall()) : OptionalDouble.empty();
  }

  /** Aims at this recall, from 0.5 to 0.999. */
  public QalphaSearchStrategy withRecall(double recall) {
    return new QalphaSearchStrategy(options.with(Key.RECALL, recall));
  }

  /** Visits this many lists in each segment, and more only if a filter or k needs it. */
  public QalphaSearchStrategy withProbes(int probes) {
    return new QalphaSearchStrategy(options.with(Key.PROBES, probes));
  }

  /** Scores this many candidates exactly for each result. */
  public QalphaSearchStrategy withRescore(double candidatesPerResult) {
    return new QalphaSearchStrategy(options.with(Key.RESCORE, candidatesPerResult));
  }

  /** Takes scores from the codes, and reads no raw vectors. */
  public QalphaSearchStrategy withoutRescoring() {
    return new QalphaSearchStrategy(options.with(Key.RESCORE, "off"));
  }

  @Override
  public void nextVectorsBlock() {}

  @Override
  @SuppressWarnings("exports") // Users need not have the annotation.
  public boolean equals(@Nullable Object other) {
    return other instanceof QalphaSearchStrategy that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return options.toString().hashCode();
  }

  @Override
  public String toString() {
    return "QalphaSearchStrategy(" + options + ")";
  }
}
