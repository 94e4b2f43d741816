package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A query as lists are ranked for it. All segments of one model share it, on any thread. */
public final class ListQuery {
  private final float[] rotated;
  private final boolean byDistance;
  private final Map<Integer, NibbleTable> centroidTables = new ConcurrentHashMap<>();

  /** Centroids are scored by their distance to it, or else by their inner product with it. */
  public ListQuery(float[] rotated, boolean byDistance) {
    this.rotated = rotated;
    this.byDistance = byDistance;
  }

  public float[] rotated() {
    return rotated;
  }

  public boolean byDistance() {
    return byDistance;
  }

  ListQuery along(int fromAxis, int toAxis) {
    return new ListQuery(Arrays.copyOfRange(rotated, fromAxis, toAxis), byDistance);
  }

  /** The table for centroids' codes of so many atoms. */
  NibbleTable centroidTable(int m) {
    return centroidTables.computeIfAbsent(
        m, unused -> new NibbleTable(Kernels.BEST, GaussianAtoms.table(rotated, m), 1, true, 1));
  }
}
