package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;

/** All that comes before the quantizer: vectors are centered, rotated and sorted into lists. */
public final class CodeSpace {
  private final Centering centering;
  private final Rotation rotation;
  private final Partition partition;
  private final float[] meanDirection;

  CodeSpace(Centering centering, Rotation rotation, Partition partition) {
    this.centering = centering;
    this.rotation = rotation;
    this.partition = partition;
    Matrix towardsOrigin = new Matrix(1, rotation.axes(), rotation.apply(centering.origin()));
    towardsOrigin.scale(0, -1);
    this.meanDirection = towardsOrigin.directions().values();
  }

  public Centering centering() {
    return centering;
  }

  public Rotation rotation() {
    return rotation;
  }

  public Partition partition() {
    return partition;
  }

  public Metric metric() {
    return centering.metric();
  }

  /**
   * The direction of the data's mean, rotated. For inner products each vector's extent along it is
   * stored in place of a norm, since queries from the same narrow cone point mostly that way.
   */
  public float[] meanDirection() {
    return meanDirection;
  }

  /** Takes each row's centroid from it, in place. */
  Matrix residuals(Matrix rotated, int[] lists) {
    for (int row = 0; row < lists.length; row++) {
      partition.addCentroid(lists[row], -1, rotated.values(), rotated.start(row));
    }
    return rotated;
  }
}
