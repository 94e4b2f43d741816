package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.partition.Partition.Probe;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;

/**
 * A query as one model sees it, shared by the segments that have that model.
 *
 * <p>Models differ in center and scale, so their estimates are compared as <i>closeness</i>: minus
 * half the squared distance; or the cosine; or the inner product with the query's direction.
 */
public final class CodedQuery {
  /**
   * A byte table's error grows with the query's distance from the data's center. Beyond this
   * multiple of its squared distance from the nearest centroid, that error would drown the codes.
   */
  private static final int MAX_TABLE_DISTANCE = 36;

  private final Model model;
  private final float[] centered;
  private final float[] rotated;
  private final double gain;
  private final double offset;

  public CodedQuery(Model model, float[] query) {
    Centering centering = model.space().centering();
    this.model = model;
    this.centered = centering.query(query);
    this.rotated = model.space().rotation().apply(centered);
    if (byDistance()) {
      gain = centering.scale() * centering.scale();
      offset =
          (centering.metric() == Metric.COSINE ? 1 : 0)
              - gain * (squaredNorm(rotated) + dropped()) / 2;
    } else {
      double alongCenter = 0;
      for (int d = 0; d < centered.length; d++) {
        alongCenter += (double) centered[d] * centering.center()[d];
      }
      gain = centering.scale();
      offset = alongCenter;
    }
  }

  private static float squaredNorm(float[] vector) {
    return Kernels.BEST.dot(vector, 0, vector, 0, vector.length);
  }

  public Model model() {
    return model;
  }

  public float[] centered() {
    return centered;
  }

  public float[] rotated() {
    return rotated;
  }

  boolean byDistance() {
    return model.space().metric() != Metric.INNER_PRODUCT;
  }

  double closeness(double estimate) {
    return gain * estimate + offset;
  }

  /** The closeness of a raw vector. */
  static double closeness(Metric metric, float[] query, float[] vector) {
    if (metric == Metric.EUCLIDEAN) {
      float[] difference = query.clone();
      Kernels.BEST.addScaled(-1, vector, 0, difference, 0, difference.length);
      return -dot(difference, difference) / 2;
    }
    double lengths =
        Math.sqrt(dot(query, query) * (metric == Metric.COSINE ? dot(vector, vector) : 1));
    return lengths > 0 ? dot(query, vector) / lengths : 0;
  }

  /** An inner product, in floats where they are safe, since those are faster. */
  public static double dot(float[] a, float[] b) {
    double dot = Kernels.BEST.dot(a, 0, b, 0, a.length);
    if (!(Math.abs(dot) > 1e-20 && Math.abs(dot) < 1e20)) {
      dot = 0;
      for (int d = 0; d < a.length; d++) {
        dot += (double) a[d] * b[d];
      }
    }
    return dot;
  }

  /**
   * The query's squared length along the axes that the model drops. A rounded basis may stretch it
   * instead.
   */
  double dropped() {
    return rotated.length < centered.length
        ? Math.max(0, squaredNorm(centered) - squaredNorm(rotated))
        : 0;
  }

  double estimate(double closeness) {
    return (closeness - offset) / gain;
  }

  /** The closeness that no vector exceeds, from which distances are counted. */
  double ceiling(Calibration calibration) {
    return switch (model.space().metric()) {
      case EUCLIDEAN -> 0;
      case COSINE -> 1;
      case INNER_PRODUCT ->
          calibration.longest() > 0 ? gain * calibration.longest() : closeness(Giants.MIN_LENGTH);
    };
  }

  /** The lists in the order that a scan visits them. */
  Probe probe() {
    return model.space().partition().probe(rotated, byDistance());
  }

  /** A scorer for one thread, given the score of the nearest list. */
  BlockScorer scorer(CodeIndex index, int layers, float nearestList) {
    float fromCenter = squaredNorm(rotated);
    boolean nearCenter =
        !byDistance() || fromCenter <= (fromCenter - 2 * nearestList) * MAX_TABLE_DISTANCE;
    return BlockScorer.choose(index, centered, rotated, layers, nearCenter);
  }
}
