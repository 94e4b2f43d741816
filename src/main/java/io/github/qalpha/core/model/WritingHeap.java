package io.github.qalpha.core.model;

import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.partition.MultiIndex;
import io.github.qalpha.core.quantizer.AtomProducts;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.Rotation;

/**
 * The most heap that training and coding take, beyond the vectors that a flush has buffered.
 * Samples shrink to fit a limit. Each term counts the copies that are alive at once.
 *
 * @param vectors those that training can draw from
 */
public record WritingHeap(Recipe recipe, int vectors, long limit) {
  /** A sample, its directions or a rotated copy, and the part that is being worked on. */
  private static final int SAMPLE_COPIES = 3;

  /** Dictionaries from fewer vectors than this would not be worth having. */
  private static final int LEAST_SAMPLE = 512;

  /** A centroid's floats in k-means, in the search for it and in a sample, and its bytes. */
  private static final int BYTES_PER_CENTROID_AXIS = 12;

  private static final int BYTES_BESIDE_CENTROID = 64;

  public static WritingHeap unlimited(Recipe recipe, int vectors) {
    return new WritingHeap(recipe, vectors, Long.MAX_VALUE);
  }

  /** The bytes that coding takes with a model that holds its lists. */
  public static long toCode(Model model) {
    Quantizer quantizer = model.quantizer();
    int axes = quantizer.dimensions();
    long basis = model.space().rotation() instanceof Rotation.Dense ? axes : 0;
    long centroids =
        model.space().partition() instanceof MultiIndex pairs
            ? pairs.front().lists()
            : model.lists();
    long words =
        streaming(model.dimensions())
            + 2 * basis * model.dimensions()
            + 4 * centroids * axes
            + 4 * atoms(quantizer.residual(), quantizer.m(), quantizer.k(), axes)
            + products(quantizer.residual(), quantizer.m(), quantizer.k())
            + 2L * model.lists();
    return Float.BYTES * words;
  }

  /** A batch at its stages, and the queries and neighbours of calibration. */
  private static long streaming(int dimensions) {
    long batch = Math.max(1 << 19, 256L * dimensions);
    return 6 * batch + ModelTrainer.MAX_HELD_OUT * (dimensions + 5000L);
  }

  private static long atoms(boolean residual, int m, int k, int axes) {
    return (long) Math.max(k, FloatTiles.TILE) * (residual ? m : 1) * axes;
  }

  private static long products(boolean residual, int m, int k) {
    long atoms = (long) m * Math.max(k, FloatTiles.TILE);
    return residual && AtomProducts.fit(m, k) ? atoms * atoms / 2 : 0;
  }

  /** The bytes without which nothing can be trained. */
  public long leastToTrain() {
    return Float.BYTES * (fixed(axes()) + sample(LEAST_SAMPLE, axes()));
  }

  /** The bytes that training takes with samples and lists at their full size, or else the limit. */
  public long toTrain() {
    int dimensions = recipe.dimensions();
    long dictionaries = fixed(axes()) + sample(recipe.sampleSize(vectors), axes());
    long basis =
        switch (recipe.rotationKind()) {
          case OFF, RANDOM -> 0;
          default -> toLearnBasis(Math.min(vectors, BasisChooser.LARGEST_SAMPLE), dimensions);
        };
    return Math.min(limit, Float.BYTES * Math.max(dictionaries, basis) + toLearnLists());
  }

  /** The bytes that a segment's own lists take at their full number. */
  public long toLearnLists() {
    return recipe.listsPerSegment() ? recipe.segmentLists(vectors) * bytesPerList(axes()) : 0;
  }

  /** The segment's own lists, or as many as there is room for. */
  int segmentLists(int axes) {
    long room =
        Math.max(limit / 4, limit - Float.BYTES * streaming(recipe.dimensions()))
            / bytesPerList(axes);
    return Math.clamp(
        Math.min(room, Integer.MAX_VALUE / bytesPerList(axes)), 1, recipe.segmentLists(vectors));
  }

  private static long bytesPerList(int axes) {
    return (long) BYTES_PER_CENTROID_AXIS * axes + BYTES_BESIDE_CENTROID;
  }

  /** As many of the wanted vectors as there is room for, to learn dictionaries from. */
  int dictionarySample(int wanted, int axes) {
    long room = (limit / Float.BYTES - fixed(axes)) / sample(1, axes);
    return (int) Math.min(wanted, Math.max(LEAST_SAMPLE, room));
  }

  /** As many of the wanted vectors as there is room for, to learn so many axes from; perhaps 0. */
  int basisSample(int wanted, int axes) {
    int rows = Math.min(wanted, vectors);
    while (rows > 0 && toLearnBasis(rows, axes) > limit / Float.BYTES) {
      rows = rows * 7 / 8;
    }
    return rows;
  }

  private int axes() {
    return recipe.options().integer(Key.AXES, recipe.dimensions());
  }

  private long sample(int rows, int axes) {
    return SAMPLE_COPIES * (long) Math.min(rows, vectors) * (axes + recipe.m());
  }

  /** What does not shrink with the samples. */
  private long fixed(int axes) {
    int dimensions = recipe.dimensions();
    long centroids =
        recipe.listsPerSegment()
            ? 0
            : Math.max(recipe.lists(vectors), recipe.multiIndexCentroids(vectors));
    long givenBasis =
        switch (recipe.rotationKind()) {
          case OFF, RANDOM, FROM_DATA -> 0;
          default -> toLearnBasis(Math.min(vectors, Math.max(axes, LEAST_SAMPLE)), axes);
        };
    return Math.max(
        givenBasis,
        streaming(dimensions)
            + 6 * centroids * axes
            + 6 * atoms(recipe.residual(), recipe.m(), recipe.k(), axes)
            + 2 * products(recipe.residual(), recipe.m(), recipe.k())
            + 3L * recipe.p() * recipe.m());
  }

  /** The sample and its transposes, its scatter matrix, and the axes at each step. */
  private long toLearnBasis(int rows, int axes) {
    long dimensions = recipe.dimensions();
    return dimensions * (3L * rows + 3 * Math.min(rows, dimensions) + 5L * axes);
  }
}
