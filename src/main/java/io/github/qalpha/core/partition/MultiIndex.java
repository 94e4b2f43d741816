package io.github.qalpha.core.partition;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.partition.Partition.Probe;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;

/** The inverted multi-index: one list for each pair of centroids of a vector's two halves. */
public record MultiIndex(InvertedFile front, InvertedFile back) implements Partition {

  @Override
  public int lists() {
    return front.lists() * back.lists();
  }

  @Override
  public int centroidCount() {
    return front.lists() + back.lists();
  }

  @Override
  public long heapBytes() {
    return front.heapBytes() + back.heapBytes();
  }

  private int split() {
    return front.centroids().columns();
  }

  @Override
  public void addCentroid(int list, float factor, float[] target, int offset) {
    front.addCentroid(list / back.lists(), factor, target, offset);
    back.addCentroid(list % back.lists(), factor, target, offset + split());
  }

  @Override
  public Function<Matrix, int[]> assigner() {
    Function<Matrix, int[]> frontAssigner = front.assigner();
    Function<Matrix, int[]> backAssigner = back.assigner();
    return vectors -> {
      int[] fronts = frontAssigner.apply(vectors.columns(0, split()));
      int[] lists = backAssigner.apply(vectors.columns(split(), vectors.columns()));
      Arrays.setAll(lists, row -> fronts[row] * back.lists() + lists[row]);
      return lists;
    };
  }

  @Override
  public Supplier<Probe> rank(ListQuery query) {
    Supplier<Probe> fronts = front.rank(query.along(0, split()));
    Supplier<Probe> backs = back.rank(query.along(split(), query.rotated().length));
    return () -> new MultiSequence(fronts.get(), front.lists(), backs.get(), back.lists());
  }
}
