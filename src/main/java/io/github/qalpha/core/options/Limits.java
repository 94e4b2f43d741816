package io.github.qalpha.core.options;

/** Refuses options that contradict each other, or that would need more memory than is sane. */
public final class Limits {
  public static final int MAX_DIMENSIONS = 4096;
  public static final int MAX_LAYERS = 64;
  public static final int MAX_COPIES = 4;

  /** Of 16 atoms each, under a shared weight. */
  public static final int MAX_SHARED_LAYERS = 512;

  /** For each of the dictionaries, the centroids and the weight codebook: 64 MB. */
  public static final int MAX_FLOATS = 1 << 24;

  /** Lists, times the first dictionary's atoms if they are sorted for pruning. */
  public static final int MAX_CELLS = 1 << 22;

  /** Learning a full rotation takes time cubic in the dimensions. */
  static final int MAX_ROTATED_DIMENSIONS = 2048;

  private Limits() {}

  /** Checks what does not depend on the vectors. */
  public static void check(Options options) {
    Recipe recipe = new Recipe(options, 1);
    for (Key key : new Key[] {Key.M, Key.K, Key.P}) {
      exclude(options, Key.BYTES, key);
    }
    exclude(options, Key.LISTS, Key.IMI);
    exclude(options, Key.IMI, Key.PRUNE);
    exclude(options, Key.ROTATE, Key.AXES);
    require(
        options.method() != Method.OPQ || !(options.has(Key.ROTATE) || options.has(Key.AXES)),
        "opq learns its own rotation; remove rotate and axes, or use pq");
    require(
        !options.is(Key.WEIGHTS, Word.SHARED) || !(recipe.paper() || recipe.p() != 256),
        "weights=shared needs p=256 and cannot go with train=paper");
    require(
        recipe.copies() == 1 || recipe.listsPerSegment(),
        "copies needs a shared weight and plain lists; remove copies, or use auto or plain rvq without imi and prune");
    boolean sharedLayers = recipe.residual() && recipe.sharedWeight();
    require(
        !sharedLayers || recipe.k() == 16,
        "rvq with weights=shared needs k=16; give k=16 or remove weights");
    int maxLayers = sharedLayers ? MAX_SHARED_LAYERS : MAX_LAYERS;
    require(
        !recipe.residual() || recipe.m() <= maxLayers,
        "rvq has at most " + maxLayers + " layers, not " + recipe.m() + "; lower m or bytes");
    require(
        (long) recipe.p() * recipe.m() <= MAX_FLOATS / 2,
        "p="
            + recipe.p()
            + " times m="
            + recipe.m()
            + " exceeds the limit of "
            + MAX_FLOATS / 2
            + "; lower one");
    require(
        !options.has(Key.PRUNE) || (long) options.integer(Key.LISTS, 1) * recipe.k() <= MAX_CELLS,
        "with prune, lists times k=" + recipe.k() + " may be at most " + MAX_CELLS + "; lower one");
    // Training may have chosen shared layers, so they take the values that suit layers of 256
    // atoms.
    checkSearch(
        options,
        recipe.residual(),
        sharedLayers || recipe.sizeIsOpen() ? MAX_LAYERS : recipe.m(),
        sharedLayers ? 256 : recipe.k());
  }

  /** Checks the search keys against the shape of the codes. */
  public static void checkSearch(Options options, boolean residual, int m, int k) {
    require(
        residual || !(options.has(Key.PRUNE) || options.has(Key.LAYERS)),
        "prune and layers need the nested codes of rvq; remove them or use rvq");
    int prune = options.integer(Key.PRUNE, 1);
    require(prune <= k, "prune=" + prune + " exceeds the k=" + k + " atoms of a layer; lower it");
    int layers = options.integer(Key.LAYERS, 1);
    require(layers <= m, "layers=" + layers + " exceeds the code's m=" + m + "; lower it");
    require(
        !options.is(Key.RAW, Word.OFF)
            || !options.has(Key.RESCORE)
            || options.is(Key.RESCORE, Word.OFF),
        "raw=off leaves nothing to rescore from; remove rescore or raw=off");
  }

  /** Checks the options against a field's dimensions. */
  public static void check(Options options, int dimensions) {
    require(
        dimensions >= 1 && dimensions <= MAX_DIMENSIONS,
        "vectors need 1 to " + MAX_DIMENSIONS + " dimensions, not " + dimensions);
    Recipe recipe = new Recipe(options, dimensions);
    String these = dimensions + (dimensions == 1 ? " dimension" : " dimensions");
    int axes = options.integer(Key.AXES, dimensions);
    require(axes <= dimensions, "axes=" + axes + " exceeds the " + these + "; lower it");
    require(
        recipe.residual() || recipe.m() <= axes,
        "m="
            + recipe.m()
            + " sub-spaces do not fit in "
            + (axes < dimensions ? axes + " axes" : these)
            + "; use m="
            + axes
            + " or less, or rvq");
    require(
        dimensions <= MAX_ROTATED_DIMENSIONS
            || !(options.method() == Method.OPQ || options.is(Key.ROTATE, Word.PCA)),
        "opq and rotate=pca take at most "
            + MAX_ROTATED_DIMENSIONS
            + " dimensions, not "
            + dimensions
            + "; use pq,rotate=random");
    long atoms = (long) recipe.k() * (recipe.residual() ? recipe.m() : 1);
    requireRoom("dictionaries of m=" + recipe.m() + " and k=" + recipe.k(), atoms * axes, these);
    int lists = options.integer(Key.LISTS, 1);
    requireRoom("the centroids of lists=" + lists, (long) lists * axes, these);
  }

  private static void requireRoom(String what, long floats, String dimensions) {
    require(
        floats <= MAX_FLOATS,
        what
            + " take "
            + floats
            + " floats in "
            + dimensions
            + ", over the limit of "
            + MAX_FLOATS
            + "; use fewer");
  }

  private static void exclude(Options options, Key one, Key other) {
    require(
        !options.has(one) || !options.has(other),
        one + " and " + other + " cannot be used together; remove one");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
