package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.SafeDot;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;

/** The work on a query that depends on a model's center, basis and dictionaries. Immutable. */
final class QueryTable {
  private final float[] rotated;
  private final float kept;
  private final double dropped;
  private final double gain;
  private final double offset;
  private final float[] entries;
  private final float normFactor;

  QueryTable(Model model, float[] query) {
    Centering centering = model.space().centering();
    float[] centered = centering.query(query);
    rotated = model.space().rotation().apply(centered);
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

  /** The same, but what a code adds to its list's score counts so many times. */
  QueryTable(QueryTable plain, float factor, boolean byDistance) {
    rotated = plain.rotated;
    kept = plain.kept;
    dropped = plain.dropped;
    gain = plain.gain;
    offset = plain.offset;
    entries = new float[plain.entries.length];
    Kernels.BEST.addScaled(factor, plain.entries, 0, entries, 0, entries.length);
    // For inner products the stored term is exact.
    normFactor = byDistance ? factor * plain.normFactor : plain.normFactor;
  }

  private static float dot(float[] a, float[] b) {
    return Kernels.BEST.dot(a, 0, b, 0, a.length);
  }

  float[] rotated() {
    return rotated;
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
