package io.github.qalpha.core.scan;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.NormStorage;

/**
 * Estimates one query's score for blocks of codes: the inner product of rotated vectors, for
 * distances less half the code's squared norm. It serves one thread.
 */
interface BlockScorer {
  /**
   * A byte table's error grows with the query's squared distance from the model's center. Beyond
   * this multiple of the distances that matter, it would drown the codes.
   */
  int MAX_BYTE_TABLE_DISTANCE = 36;

  /**
   * The fastest scorer that is precise enough.
   *
   * @param fromCodes whether final scores are those of the decoded vectors
   * @param nearestScore the score of the query's nearest list
   */
  static BlockScorer choose(CodedQuery plain, int layers, boolean fromCodes, float nearestScore) {
    Model model = plain.model();
    if (layers < model.quantizer().m() || model.norms().storage() == NormStorage.EXACT) {
      return new ExactNormScorer(plain, layers);
    }
    CodedQuery query = fromCodes ? plain : plain.unbiased();
    float fromCenter = query.table().kept();
    // No estimate is better than the codes' own error, even for a query on a centroid.
    float thatMatters = fromCenter - 2 * nearestScore + model.fit().meanError();
    if (!query.byDistance() || fromCenter <= MAX_BYTE_TABLE_DISTANCE * thatMatters) {
      if (model.quantizer().sharedLayers()) {
        return new LayerScorer(query);
      } else if (NibbleScorer.suits(model.quantizer(), model.codeLayout())) {
        return new NibbleScorer(query);
      }
    }
    return new TableScorer(query);
  }

  /** Announces the list of the next blocks, with its probe's score. */
  void enter(int list, float listScore);

  /** How many codes {@link #score} takes at a time, from blocks of this width. */
  default int codesAtOnce(int fullWidth) {
    return fullWidth;
  }

  /**
   * Passes on at least the wanted codes whose estimate exceeds the sink's threshold.
   *
   * @param wanted a bit for each code, and none beyond {@code count}
   */
  void score(byte[] blocks, int count, int fullWidth, long wanted, Sink sink);

  /** Takes codes by their place among those scored. */
  interface Sink {
    float threshold();

    void offer(int code, float estimate);
  }
}
