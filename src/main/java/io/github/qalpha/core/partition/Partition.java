package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Matrix;
import java.util.BitSet;
import java.util.function.Function;
import java.util.function.Supplier;

/** Divides space into lists, each with a centroid. What is coded is a vector's residual from it. */
public sealed interface Partition permits InvertedFile, MultiIndex, SegmentLists {
  int lists();

  /** The centroids that {@link #rank} looks at. */
  int centroidCount();

  long heapBytes();

  /** Adds {@code factor} times a list's centroid to the values at {@code offset}. */
  void addCentroid(int list, float factor, float[] target, int offset);

  /** Finds the list of each row. It is safe for many threads, and may hold much memory. */
  Function<Matrix, int[]> assigner();

  /** Scores the centroids. Any thread may then start any number of walks. */
  Supplier<Probe> rank(ListQuery query);

  /** A walk over the lists, best first. */
  interface Probe {
    /** From now on it may leave out all other lists, where that saves work. */
    default void restrictTo(BitSet wanted) {}

    /** The next list, or -1 after the last. */
    int next();

    /**
     * For the current list: the centroid's inner product, for distances less half its squared norm.
     */
    float score();

    /** What the lists are ordered by: the score, corrected for how wide the list is. */
    float upperBound();
  }
}
