package io.github.qalpha.core.search;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import org.jspecify.annotations.Nullable;

/**
 * A query as one model sees it, shared by the segments that have that model. It belongs to one
 * thread.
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

  private final SearchedModel shared;
  private final Model model;
  private final float[] centered;
  private final float[] rotated;

  /** The query's squared length along the model's axes. */
  private final float kept;

  /** The same along the axes that the model drops. */
  private final double dropped;

  private final double gain;
  private final double offset;
  private @Nullable ListRanking lists;
  private @Nullable BlockScorer scorer;
  private int scorerLayers;

  CodedQuery(SearchedModel shared, float[] query) {
    this.shared = shared;
    this.model = shared.model();
    Centering centering = model.space().centering();
    this.centered = centering.query(query);
    this.rotated = model.space().rotation().apply(centered);
    this.kept = squaredNorm(rotated);
    // A rounded basis may stretch the query instead.
    this.dropped = rotated.length < centered.length ? Math.max(0, squaredNorm(centered) - kept) : 0;
    if (byDistance()) {
      gain = centering.scale() * centering.scale();
      offset = (centering.metric() == Metric.COSINE ? 1 : 0) - gain * (kept + dropped) / 2;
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

  SearchedModel shared() {
    return shared;
  }

  Model model() {
    return model;
  }

  float[] centered() {
    return centered;
  }

  float[] rotated() {
    return rotated;
  }

  boolean byDistance() {
    return model.space().metric() != Metric.INNER_PRODUCT;
  }

  double closeness(double estimate) {
    return gain * estimate + offset;
  }

  /** The squared distance from the model's center, in its units. */
  double squaredLength() {
    return kept + dropped;
  }

  /** The squared distance to a rotated point, in the model's units. */
  double squaredDistance(float[] point) {
    float[] difference = rotated.clone();
    Kernels.BEST.addScaled(-1, point, 0, difference, 0, difference.length);
    return squaredNorm(difference) + dropped;
  }

  /**
   * The cosine with a vector, from its squared distances in the model's units: the law of cosines,
   * in the triangle of the user's origin, the query and the vector.
   */
  double cosine(double toOrigin, double toQuery) {
    return toOrigin > 0 ? (1 + gain * (toOrigin - toQuery)) / (2 * Math.sqrt(gain * toOrigin)) : 0;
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
          calibration.longest() > 0 ? gain * calibration.longest() : closeness(Outliers.MIN_LENGTH);
    };
  }

  ListRanking lists() {
    if (lists == null) {
      lists = new ListRanking(this);
    }
    return lists;
  }

  /** The scorer of the search's own thread. */
  BlockScorer scorer(int layers) {
    if (scorer == null || layers != scorerLayers) {
      scorer = newScorer(layers);
      scorerLayers = layers;
    }
    return scorer;
  }

  /** For any thread, once the {@link #lists} are ranked. */
  BlockScorer newScorer(int layers) {
    boolean nearCenter =
        !byDistance() || kept <= (kept - 2 * lists().nearest().score()) * MAX_TABLE_DISTANCE;
    return BlockScorer.choose(this, layers, nearCenter);
  }
}
