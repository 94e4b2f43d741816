package io.github.qalpha.core.scan;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.partition.Partition.Probe;
import java.util.function.Supplier;

/**
 * A query under one model: centered, rotated, and multiplied with the atoms and the centroids.
 * Immutable.
 *
 * <p>Models differ in center and scale, so their estimates are compared as a <i>similarity</i>:
 * minus half the squared distance; or the cosine; or the inner product with the query's direction.
 */
public final class CodedQuery {
  private final SearchedModel shared;
  private final Model model;
  private final QueryTable table;
  private final Supplier<Probe> lists;

  public CodedQuery(SearchedModel shared, float[] query) {
    this(shared, new QueryTable(shared.model(), query));
  }

  private CodedQuery(SearchedModel shared, QueryTable table) {
    this(shared, table, shared.model().space().partition().rank(table.forLists()));
  }

  private CodedQuery(SearchedModel shared, QueryTable table, Supplier<Probe> lists) {
    this.shared = shared;
    this.model = shared.model();
    this.table = table;
    this.lists = lists;
  }

  /**
   * The query for estimating true scores, and not those of the decoded vectors. A decoded residual
   * is shorter than the true one by the share that coding loses. That slights the neighbours in far
   * lists, whose residuals point at the query, so this makes up for it.
   */
  CodedQuery unbiased() {
    float lost = model.fitWithoutLists().lostShare();
    return new CodedQuery(shared, table.times(1 + lost), lists);
  }

  /** Whether the two models differ at most in their lists, so that one table serves both. */
  @SuppressWarnings("ReferenceEquality")
  public boolean sharesTableWith(SearchedModel other) {
    return model.quantizer() == other.model().quantizer();
  }

  /** The same query under a model that it {@link #sharesTableWith}. */
  public CodedQuery under(SearchedModel other) {
    return new CodedQuery(other, table);
  }

  public SearchedModel shared() {
    return shared;
  }

  public Model model() {
    return model;
  }

  QueryTable table() {
    return table;
  }

  float[] rotated() {
    return table.rotated();
  }

  Probe lists() {
    return lists.get();
  }

  public boolean byDistance() {
    return table.forLists().byDistance();
  }

  public double similarity(double estimate) {
    return table.gain() * estimate + table.offset();
  }

  double estimate(double similarity) {
    return (similarity - table.offset()) / table.gain();
  }

  /** An estimate of this query's, on the scale of another. */
  @SuppressWarnings("ReferenceEquality")
  float converted(float estimate, CodedQuery to) {
    return table == to.table || Float.isInfinite(estimate)
        ? estimate
        : (float) Math.clamp(to.estimate(similarity(estimate)), -Float.MAX_VALUE, Float.MAX_VALUE);
  }

  /** The squared distance from the model's center, in its units. */
  double squaredLength() {
    return table.kept() + table.dropped();
  }

  /** The squared distance to a rotated point, in the model's units. */
  double squaredDistance(float[] point) {
    float[] difference = rotated().clone();
    Kernels.BEST.addScaled(-1, point, 0, difference, 0, difference.length);
    return Kernels.BEST.dot(difference, 0, difference, 0, difference.length) + table.dropped();
  }

  /**
   * The cosine with a vector, from its squared distances in the model's units: the law of cosines,
   * in the triangle of the user's origin, the query and the vector.
   */
  double cosine(double toOrigin, double toQuery) {
    double gain = table.gain();
    return toOrigin > 0 ? (1 + gain * (toOrigin - toQuery)) / (2 * Math.sqrt(gain * toOrigin)) : 0;
  }

  /**
   * The similarity that no vector exceeds, from which distances are counted.
   *
   * @param longest see {@link Outliers#longestOther}; zero if it is unknown
   */
  public double maxSimilarity(float longest) {
    return switch (model.space().metric()) {
      case EUCLIDEAN -> 0;
      case COSINE -> 1;
      case INNER_PRODUCT -> longest > 0 ? table.gain() * longest : similarity(Outliers.MIN_LENGTH);
    };
  }
}
