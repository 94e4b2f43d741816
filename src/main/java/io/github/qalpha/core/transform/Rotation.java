package io.github.qalpha.core.transform;

import io.github.qalpha.core.kernel.ByteTiles;
import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.math.Workers;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An orthonormal change of basis, which may drop the weakest axes. None changes its argument. */
public sealed interface Rotation permits Rotation.Identity, Rotation.Dense, HadamardRotation {
  /** Dimensions after the rotation. */
  int axes();

  float[] apply(float[] vector);

  float[] undo(float[] rotated);

  long heapBytes();

  /** Rotates many vectors at a time. It may hold more memory than the rotation itself. */
  default UnaryOperator<Matrix> forBatches() {
    return vectors -> {
      Matrix rotated = Matrix.zeros(vectors.rows(), axes());
      for (int row = 0; row < vectors.rows(); row++) {
        rotated.setRow(row, apply(vectors.row(row)));
      }
      return rotated;
    };
  }

  /** No rotation. */
  record Identity(int axes) implements Rotation {
    @Override
    public float[] apply(float[] vector) {
      return vector.clone();
    }

    @Override
    public float[] undo(float[] rotated) {
      return rotated.clone();
    }

    @Override
    public long heapBytes() {
      return Heap.OBJECT;
    }
  }

  /** A learned basis, one axis to a row. */
  final class Dense implements Rotation {
    private final StoredRows basis;

    /** The basis by columns, made when first needed; searches that rescore never do. */
    private volatile @Nullable ByteTiles transposed;

    public Dense(StoredRows basis) {
      this.basis = basis;
    }

    public StoredRows basis() {
      return basis;
    }

    @Override
    public int axes() {
      return basis.rows();
    }

    @Override
    public long heapBytes() {
      ByteTiles columns = transposed;
      return basis.heapBytes() + (columns == null ? 0 : Heap.bytes(columns.values().length));
    }

    @Override
    public float[] apply(float[] vector) {
      return Arrays.copyOf(basis.dots(vector), axes());
    }

    @Override
    public float[] undo(float[] rotated) {
      if (basis instanceof StoredRows.Bytes bytes) {
        return undoBytes(bytes, rotated.clone());
      }
      float[] vector = new float[basis.columns()];
      for (int axis = 0; axis < rotated.length; axis++) {
        basis.addTo(axis, rotated[axis], vector, 0);
      }
      return vector;
    }

    private float[] undoBytes(StoredRows.Bytes bytes, float[] factors) {
      ByteTiles columns = transposed;
      if (columns == null) {
        byte[] values = new byte[basis.columns() * axes()];
        for (int i = 0; i < values.length; i++) {
          values[i] = (byte) bytes.tiles().get(i % axes(), i / axes());
        }
        columns = ByteTiles.of(values, basis.columns(), axes());
        transposed = columns;
      }
      for (int axis = 0; axis < factors.length; axis++) {
        factors[axis] *= bytes.scales()[axis];
      }
      float[] vector = new float[columns.paddedCount()];
      Kernels.BEST.multiply(factors, columns, vector);
      return Arrays.copyOf(vector, basis.columns());
    }

    @Override
    public UnaryOperator<Matrix> forBatches() {
      FloatTiles tiles = basis.toMatrix().tiles();
      return vectors -> vectors.dots(tiles, axes(), Workers.SERIAL);
    }
  }
}
