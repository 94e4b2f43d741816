package io.github.qalpha.core.options;

import java.util.stream.Stream;

/** What to train for vectors of some dimensions: the options, with their gaps filled in. */
public record Recipe(Options options, int dimensions) {
  /** 160 MB, which bounds the heap that training takes. */
  private static final int MAX_DEFAULT_SAMPLE_FLOATS = 40 << 20;

  private static final int VECTORS_PER_LIST = 64;

  /**
   * Below this, scanning all codes is about as fast as ranking lists, and training costs more than
   * a graph.
   */
  public static final int SMALLEST_TRAINED_BY_DEFAULT = 4096;

  /** Layers of {@code rvq} with 256 atoms each. */
  public static final int DEFAULT_LAYERS = 15;

  /** The length of a residual code under a shared weight, over that of {@code auto}. */
  private static final double RESIDUAL_SHARE = 0.6;

  /** Encoding takes time quadratic in the layers. */
  private static final int MAX_DEFAULT_SHARED_LAYERS = 128;

  /** How the vectors are turned before they are cut into sub-vectors. */
  public enum RotationKind {
    OFF,
    RANDOM,
    /** The paper's PCA, followed by a random permutation. */
    PCA,
    /** The leading principal axes only, in a random basis. */
    LEADING_AXES,
    /** {@link #LEADING_AXES} if a trial shows that to pay, and {@link #RANDOM} if not. */
    FROM_DATA,
    LEARNED
  }

  /** Keeps the options if they suit the dimensions, and otherwise trains as {@code auto} does. */
  public static Recipe lenient(Options options, int dimensions) {
    try {
      Limits.check(options, dimensions);
      return new Recipe(options, dimensions);
    } catch (IllegalArgumentException unsuitable) {
      return new Recipe(Options.AUTO, dimensions);
    }
  }

  public boolean residual() {
    return options.method() == Method.RVQ;
  }

  public boolean paper() {
    return options.has(Key.TRAIN);
  }

  public int k() {
    boolean small = residual() ? sharedWeight() : !options.has(Key.M) && !paper();
    return options.integer(Key.K, small ? 16 : 256);
  }

  public int p() {
    return options.integer(Key.P, 256);
  }

  public int m() {
    if (options.has(Key.M)) {
      return options.integer(Key.M, 1);
    }
    if (residual() && sharedWeight() && sizeIsOpen()) {
      int layers = 2 * (int) Math.max(1, RESIDUAL_SHARE * productM() / 2);
      return Math.min(layers, MAX_DEFAULT_SHARED_LAYERS);
    }
    // The size of a 1-bit code grows with the dimensions, but its noise falls with their root.
    int atomBytes = residual() ? DEFAULT_LAYERS : (int) (2.4 * Math.sqrt(dimensions));
    int bytes = options.integer(Key.BYTES, atomBytes + 1) - 1;
    int m = Math.max(1, Byte.SIZE * bytes / Integer.numberOfTrailingZeros(k()));
    if (residual()) {
      return options.has(Key.BYTES)
          ? m
          : Math.clamp(
              Limits.MAX_FLOATS / ((long) k() * dimensions), 1, Math.min(m, DEFAULT_LAYERS));
    }
    return Math.min(Math.min(m, 1024), options.integer(Key.AXES, dimensions));
  }

  /** The atoms of the product code that this code is to stand in for; its own, if it is one. */
  public int productM() {
    if (!residual()) {
      return m();
    }
    return sizeIsOpen()
        ? new Recipe(new Options(Method.AUTO, options.values()), dimensions).m()
        : (int) (m() / RESIDUAL_SHARE);
  }

  /** Whether the code's size was left open, so that it may shrink for data that needs less. */
  public boolean sizeIsOpen() {
    return !options.has(Key.M) && !options.has(Key.BYTES);
  }

  public boolean sharedWeight() {
    if (options.has(Key.WEIGHTS)) {
      return options.is(Key.WEIGHTS, Word.SHARED);
    } else if (residual()) {
      // Each of these keys counts in layers of 256 atoms that have weights of their own.
      return Stream.of(Key.M, Key.K, Key.P, Key.BYTES, Key.TRAIN, Key.PRUNE)
          .noneMatch(options::has);
    }
    return options.method() == Method.AUTO && k() == 16 && p() == 256 && !paper();
  }

  public RotationKind rotationKind() {
    if (options.method() == Method.OPQ) {
      return RotationKind.LEARNED;
    } else if (options.has(Key.AXES)) {
      return RotationKind.LEADING_AXES;
    } else if (options.has(Key.ROTATE)) {
      return options.is(Key.ROTATE, Word.OFF)
          ? RotationKind.OFF
          : options.is(Key.ROTATE, Word.PCA) ? RotationKind.PCA : RotationKind.RANDOM;
    } else if ((residual() && !sharedWeight())
        || paper()
        || (options.method() == Method.PQ && options.has(Key.M))) {
      return RotationKind.OFF;
    }
    return RotationKind.FROM_DATA;
  }

  /**
   * Whether each segment learns its own lists. Only a shared weight adapts to residuals of any
   * length, so that the segments can still share their dictionaries.
   */
  public boolean listsPerSegment() {
    return sharedWeight() && !options.has(Key.IMI) && !options.has(Key.PRUNE);
  }

  /**
   * The lists that a segment learns for itself. With twice as many, ranking costs what the scan
   * saves.
   */
  public int segmentLists(int vectors) {
    return Math.min(vectors, options.integer(Key.LISTS, Math.max(1, vectors / VECTORS_PER_LIST)));
  }

  /** The lists that hold each vector's code. */
  public int copies() {
    return options.integer(Key.COPIES, 1);
  }

  /**
   * Lists of an inverted file in a model, over {@code vectors}; never more than there are vectors.
   */
  public int lists(int vectors) {
    // Below 40 vectors a list, blocks are half empty and centroids cost more than they save.
    long automatic = Math.min((long) (3 * Math.sqrt(vectors)), vectors / 40);
    int room = Math.min(Limits.MAX_FLOATS / dimensions, Limits.MAX_CELLS / k());
    return Math.min(vectors, options.integer(Key.LISTS, Math.clamp(automatic, 1, room)));
  }

  /** Centroids for each half of a multi-index, or 0 for an inverted file. */
  public int multiIndexCentroids(int vectors) {
    return Math.min(options.integer(Key.IMI, 0), (int) Math.ceil(2 * Math.sqrt(vectors)));
  }

  public NormStorage norm(int lists) {
    if (options.has(Key.NORM)) {
      return options.is(Key.NORM, Word.EXACT)
          ? NormStorage.EXACT
          : options.is(Key.NORM, Word.BYTE) ? NormStorage.BYTE : NormStorage.FLOAT;
    } else if (!residual() && k() == 16 && !paper()) {
      return NormStorage.FLOAT;
    }
    return residual() || lists > 1 ? NormStorage.BYTE : NormStorage.EXACT;
  }

  /** Vectors that the dictionaries and the weight codebook are learned from. */
  public int sampleSize(int vectors) {
    int wanted =
        sharedWeight() && !residual()
            ? Math.clamp(vectors / 4, 64 * k(), 256 * k())
            : Math.max(256 * (sharedWeight() ? 256 : k()), 40 * p());
    int automatic = Math.min(Math.min(wanted, 1 << 17), MAX_DEFAULT_SAMPLE_FLOATS / dimensions);
    return Math.min(options.integer(Key.SAMPLE, automatic), (1 << 30) / dimensions);
  }

  /** Smaller segments are scanned exactly: a search would rescore most of their codes anyway. */
  public int smallestCoded() {
    return options.integer(Key.MIN, 16);
  }

  /** Smaller segments get codes that need no training. */
  public int smallestTrained() {
    boolean byDefault = options.only(Key.Role.TRAINING).equals(Options.AUTO);
    return options.integer(
        Key.MIN, byDefault ? SMALLEST_TRAINED_BY_DEFAULT : Math.max(1000, 8 * k()));
  }

  public long seed() {
    return options.integer(Key.SEED, 0);
  }
}
