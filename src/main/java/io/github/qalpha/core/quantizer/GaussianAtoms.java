package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A product quantizer that needs no training. After a random rotation, the components of any
 * direction are nearly Gaussian, so each sub-space shares its four bits among its axes and rounds
 * them as suits that distribution. The atoms are part of the file format.
 */
public final class GaussianAtoms {
  private static final int BITS = 4;
  private static final int ATOMS = 1 << BITS;

  /** By the bits of an axis, Max's best uniform step for a standard normal variable. */
  private static final float[] STEPS = {0, 1.625f, 1, 0, 0.34375f};

  /** Up to so many atoms an axis gets two bits. Longer vectors need fewer, down to one. */
  private static final int USUAL_M = 192;

  /** For each width of sub-space and each of its axes, the atoms' components. */
  private static final float[][] COMPONENTS =
      IntStream.rangeClosed(0, BITS).mapToObj(GaussianAtoms::components).toArray(float[][]::new);

  private GaussianAtoms() {}

  private static float[] components(int width) {
    float[] components = new float[width * ATOMS];
    for (int axis = 0; axis < width; axis++) {
      int from = axis * BITS / width;
      int bits = (axis + 1) * BITS / width - from;
      int highest = (1 << bits) - 1;
      for (int atom = 0; atom < ATOMS; atom++) {
        components[axis * ATOMS + atom] = (((atom >> from) & highest) - highest / 2f) * STEPS[bits];
      }
    }
    return components;
  }

  /** The atoms in a usual code. Any number from a quarter of the axes to all of them will do. */
  public static int m(int axes) {
    return Math.clamp(USUAL_M, Math.ceilDiv(axes, BITS), Math.ceilDiv(axes, 2));
  }

  /** The deviation of a unit vector's components, in few bits so that atoms are stored in few. */
  private static float deviation(int axes) {
    return Float.intBitsToFloat(Float.floatToIntBits((float) (1 / Math.sqrt(axes))) & (-1 << 19));
  }

  public static Quantizer quantizer(int axes, int m) {
    List<Dictionary> dictionaries = new ArrayList<>();
    for (int position = 0; position < m; position++) {
      int from = Dictionary.subspaceStart(position, m, axes);
      int width = Dictionary.subspaceStart(position + 1, m, axes) - from;
      Matrix atoms = new Matrix(width, ATOMS, COMPONENTS[width]).transposed();
      for (int atom = 0; atom < ATOMS; atom++) {
        atoms.scale(atom, deviation(axes));
      }
      dictionaries.add(new Dictionary(from, atoms));
    }
    return new Quantizer(
        false, Quantizer.Style.SHARED_WEIGHT, dictionaries, Quantizer.sharedWeights());
  }

  /** What an atom stands for, in a code that has one for each of so many axes. */
  public static float component(int atom, int axes) {
    return COMPONENTS[1][atom] * deviation(axes);
  }

  /** The {@link Quantizer#table} of the {@link #quantizer}, which this need not make. */
  public static float[] table(float[] query, int m) {
    float deviation = deviation(query.length);
    float[] table = new float[m * ATOMS];
    for (int position = 0, from = 0; position < m; position++) {
      int width = Dictionary.subspaceStart(position + 1, m, query.length) - from;
      for (int axis = 0; axis < width; axis++) {
        Kernels.BEST.addScaled(
            deviation * query[from++],
            COMPONENTS[width],
            axis * ATOMS,
            table,
            position * ATOMS,
            ATOMS);
      }
    }
    return table;
  }
}
