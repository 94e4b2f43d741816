package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.partition.ListQuery;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import org.jspecify.annotations.Nullable;

/**
 * The work on a query that depends on a model's center, basis and dictionaries. All segments that
 * have those share it, on any thread.
 */
final class QueryTable {
  private final ListQuery forLists;
  private final float kept;
  private final double dropped;
  private final double gain;
  private final double offset;
  private final float[] entries;
  private final float normFactor;
  private final float factor;
  private volatile @Nullable QueryTable scaled;
  private volatile @Nullable NibbleTable narrowed;

  QueryTable(Model model, float[] query) {
    Centering centering = model.space().centering();
    float[] centered = centering.query(query);
    float[] rotated = model.space().rotation().apply(centered);
    forLists = new ListQuery(rotated, centering.metric() != Metric.INNER_PRODUCT);
    factor = 1;
    kept = dot(rotated, rotated);
    // A rounded basis may stretch the query instead.
    dropped = rotated.length < centered.length ? Math.max(0, dot(centered, centered) - kept) : 0;
    if (centering.metric() == Metric.INNER_PRODUCT) {
      gain = centering.scale();
      offset = SafeDot.of(centered, centering.center());
      // The stored term answers for the query's part along the mean, and the atoms for the rest.
      float[] mean = model.space().meanDirection();
      float[] rest = rotated.clone();
      normFactor = dot(rotated, mean);
      Kernels.BEST.addScaled(-normFactor, mean, 0, rest, 0, mean.length);
      entries = model.quantizer().table(rest);
    } else {
      gain = centering.scale() * centering.scale();
      offset = (centering.metric() == Metric.COSINE ? 1 : 0) - gain * (kept + dropped) / 2;
      normFactor = -0.5f;
      entries = model.quantizer().table(rotated);
    }
  }

  private QueryTable(QueryTable plain, float factor) {
    this.factor = factor;
    forLists = plain.forLists;
    kept = plain.kept;
    dropped = plain.dropped;
    gain = plain.gain;
    offset = plain.offset;
    entries = new float[plain.entries.length];
    Kernels.BEST.addScaled(factor, plain.entries, 0, entries, 0, entries.length);
    // For inner products the stored term is exact.
    normFactor = forLists.byDistance() ? factor * plain.normFactor : plain.normFactor;
  }

  /** The same, but what a code adds to its list's score counts so many times. */
  QueryTable times(float wanted) {
    QueryTable known = scaled;
    if (known == null || known.factor != wanted) {
      known = new QueryTable(this, wanted);
      scaled = known;
    }
    return known;
  }

  /** For a model that {@link NibbleScorer#suits}. */
  NibbleTable narrowed(Model model) {
    NibbleTable known = narrowed;
    if (known == null) {
      int firstAtomColumn = model.codeLayout().codewordBits() / Byte.SIZE;
      boolean sharedWeight = model.quantizer().style() == Style.SHARED_WEIGHT;
      known = new NibbleTable(Kernels.BEST, entries, firstAtomColumn, sharedWeight, normFactor);
      narrowed = known;
    }
    return known;
  }

  ListQuery forLists() {
    return forLists;
  }

  private static float dot(float[] a, float[] b) {
    return Kernels.BEST.dot(a, 0, b, 0, a.length);
  }

  float[] rotated() {
    return forLists.rotated();
  }

  /** The query's squared length along the model's axes. */
  float kept() {
    return kept;
  }

  /** Its squared length along the axes that the model drops. */
  double dropped() {
    return dropped;
  }

  /** A similarity is an estimate times this, plus the {@link #offset}. */
  double gain() {
    return gain;
  }

  double offset() {
    return offset;
  }

  /** The inner product with each atom. */
  float[] entries() {
    return entries;
  }

  /** What a code's stored norm term is multiplied by. */
  float normFactor() {
    return normFactor;
  }
}
