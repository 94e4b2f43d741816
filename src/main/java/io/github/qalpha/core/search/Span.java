package io.github.qalpha.core.search;

/**
 * How far below the k-th best estimate candidates are kept: few where scores fall steeply, and many
 * where they do not. It only saves work, since a search that finds it too narrow scans again.
 *
 * @param share of the squared distance to the k-th best, with which errors grow
 * @param ceiling the closeness from which that distance is counted
 */
record Span(double share, double ceiling) {
  static final Span ENDLESS = new Span(Double.POSITIVE_INFINITY, 0);

  /** The span whose {@link #bottom} is this closeness. */
  static Span downTo(double closeness, double kth, double ceiling) {
    return new Span(closeness >= kth ? 0 : (kth - closeness) / Math.max(0, ceiling - kth), ceiling);
  }

  boolean isEndless() {
    return share == Double.POSITIVE_INFINITY;
  }

  /** The least closeness that is kept. */
  double bottom(double kth) {
    return isEndless() ? Double.NEGATIVE_INFINITY : kth - share * Math.max(0, ceiling - kth);
  }

  /** A span that keeps all that either would. */
  Span union(Span other) {
    return new Span(Math.max(share, other.share), Math.max(ceiling, other.ceiling));
  }
}
