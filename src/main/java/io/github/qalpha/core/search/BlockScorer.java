package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.NormStorage;

/**
 * Estimates one query's score for blocks of records: the inner product of rotated vectors, for
 * distances less half the record's squared norm. Only the order of the estimates matters.
 */
interface BlockScorer {
  /**
   * The fastest scorer that suits. It serves every segment that has the query's model.
   *
   * @param nearCenter whether the query is so near the data's center that a byte table will do
   */
  static BlockScorer choose(CodedQuery query, int layers, boolean nearCenter) {
    Model model = query.model();
    if (layers < model.quantizer().m() || model.norms().storage() == NormStorage.EXACT) {
      return new ExactNormScorer(query, layers);
    }
    TableScorer precise = new TableScorer(model, query.rotated());
    if (nearCenter && model.quantizer().sharedLayers()) {
      return new LayerScorer(model.recordFormat(), precise);
    }
    return nearCenter && NibbleScorer.suits(model.quantizer(), model.recordFormat())
        ? new NibbleScorer(query.shared(), precise)
        : precise;
  }

  /** Announces the list of the next blocks, with its probe's score. */
  void enter(int list, float listScore);

  /** Passes on at least the records whose estimate exceeds the sink's threshold. */
  void score(byte[] records, int offset, int width, Sink sink);

  /** Takes the records of a block, each below {@link Kernels#BLOCK}. */
  interface Sink {
    float threshold();

    void offer(int record, float estimate);
  }
}
