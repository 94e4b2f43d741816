package io.github.qalpha.core.stop;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.SearchOptions;
import org.jspecify.annotations.Nullable;

/**
 * What the options ask of a search in one segment.
 *
 * @param probes how far to probe, or null to leave that to {@code recall}
 * @param oversample candidates to rescore for each result, or 0 to leave that to {@code recall}
 * @param fromCodes whether final scores are those of the decoded vectors
 * @param prune first atoms whose codes are scanned in each list: the paper's W'c
 * @param layers leading layers of a residual code that count
 */
public record SearchParameters(
    double recall,
    @Nullable Probes probes,
    double oversample,
    boolean fromCodes,
    int prune,
    int layers) {
  public static final SearchParameters DEFAULT = of(SearchOptions.NONE, SearchOptions.NONE);

  /** Takes what a query's options say, and then the segment's. */
  public static SearchParameters of(SearchOptions query, SearchOptions segment) {
    boolean recallGiven = query.recall() > 0;
    Probes probes = null;
    if (query.setsProbing()) {
      probes = new Probes(query.probes(), query.vectors(), false);
    } else if (segment.setsProbing() && !recallGiven) {
      probes = new Probes(segment.probes(), segment.vectors(), true);
    }
    SearchOptions rescoring =
        query.setsRescoring() || (recallGiven && !segment.rescoreOff()) ? query : segment;
    return new SearchParameters(
        (recallGiven ? query : segment).recallOrDefault(),
        probes,
        rescoring.oversample(),
        rescoring.rescoreOff(),
        firstGiven(query.prune(), segment.prune()),
        firstGiven(query.layers(), segment.layers()));
  }

  private static int firstGiven(int query, int segment) {
    return query > 0 ? query : segment > 0 ? segment : Integer.MAX_VALUE;
  }

  public SearchParameters scoredFromCodes(boolean decoded) {
    return new SearchParameters(recall, probes, decoded ? 0 : oversample, decoded, prune, layers);
  }

  /** For a caller that wants {@code factor} times the usual candidates to be considered. */
  public SearchParameters widened(double factor) {
    return factor <= 1
        ? this
        : new SearchParameters(
            1 - (1 - recall) / Math.sqrt(factor),
            probes == null ? null : probes.widened(factor),
            oversample,
            fromCodes,
            prune,
            layers);
  }

  /** Whether the options leave everything to {@code recall}. */
  public boolean aimsAtRecall() {
    return probes == null && rescoresToRecall();
  }

  public boolean rescoresToRecall() {
    return oversample == 0 && !fromCodes;
  }

  /** The dictionaries that count in a code of this model. */
  public int layersOf(Model model) {
    return model.quantizer().residual()
        ? model.dictionariesIn(Math.min(layers, model.layers()))
        : model.quantizer().m();
  }
}
