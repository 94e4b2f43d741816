package io.github.qalpha.core.transform;

/** What "near" means. */
public enum Metric {
  EUCLIDEAN,
  /** Vectors are scaled to unit length before they are coded. */
  COSINE,
  INNER_PRODUCT
}
