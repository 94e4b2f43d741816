package io.github.qalpha.core.search;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.SearchOptions;
import org.jspecify.annotations.Nullable;

/**
 * What the options ask of a search in one segment.
 *
 * @param recall how sure the {@link StopRule} must be
 * @param quota how far to probe, if the options say so in its place
 * @param oversample candidates to rescore for each result, or 0 to leave that to the rule
 * @param fromCodes whether final scores are those of the decoded vectors
 * @param prune first atoms whose records are scanned in each list: the paper's W'c
 * @param layers leading layers of a residual code that count
 */
public record Effort(
    double recall,
    @Nullable Quota quota,
    double oversample,
    boolean fromCodes,
    int prune,
    int layers) {
  public static final Effort DEFAULT = of(SearchOptions.NONE, SearchOptions.NONE);

  /** Takes what a query's options say, and then the segment's. */
  public static Effort of(SearchOptions query, SearchOptions segment) {
    boolean recallGiven = query.recall() > 0;
    Quota quota = null;
    if (query.setsProbing()) {
      quota = new Quota(query.probes(), query.records(), false);
    } else if (segment.setsProbing() && !recallGiven) {
      quota = new Quota(segment.probes(), segment.records(), true);
    }
    SearchOptions rescoring =
        query.setsRescoring() || (recallGiven && !segment.rescoreOff()) ? query : segment;
    return new Effort(
        (recallGiven ? query : segment).recallOrDefault(),
        quota,
        rescoring.oversample(),
        rescoring.rescoreOff(),
        firstGiven(query.prune(), segment.prune()),
        firstGiven(query.layers(), segment.layers()));
  }

  private static int firstGiven(int query, int segment) {
    return query > 0 ? query : segment > 0 ? segment : Integer.MAX_VALUE;
  }

  public Effort scoredFromCodes(boolean decoded) {
    return new Effort(recall, quota, decoded ? 0 : oversample, decoded, prune, layers);
  }

  /** For a caller that wants {@code factor} times the usual candidates to be considered. */
  public Effort widened(double factor) {
    return factor <= 1
        ? this
        : new Effort(
            1 - (1 - recall) / Math.sqrt(factor),
            quota == null ? null : quota.widened(factor),
            oversample,
            fromCodes,
            prune,
            layers);
  }

  /** Whether the options leave everything to the {@link StopRule}. */
  public boolean aimsAtRecall() {
    return quota == null && rescoresOnEvidence();
  }

  boolean rescoresOnEvidence() {
    return oversample == 0 && !fromCodes;
  }

  /** The dictionaries that count in a code of this model. */
  public int layersOf(Model model) {
    return model.quantizer().residual()
        ? model.dictionariesIn(Math.min(layers, model.layers()))
        : model.quantizer().m();
  }
}
