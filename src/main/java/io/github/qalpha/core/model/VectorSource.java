package io.github.qalpha.core.model;

import io.github.qalpha.core.math.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** Numbered vectors that may lie on disk. One thread reads them; failures are unchecked. */
public interface VectorSource {
  int size();

  int dimensions();

  /** A vector that is valid until the next call and must not be changed. */
  float[] vector(int index);

  default Matrix read(int[] indexes) {
    Matrix vectors = Matrix.zeros(indexes.length, dimensions());
    for (int i = 0; i < indexes.length; i++) {
      vectors.setRow(i, vector(indexes[i]));
    }
    return vectors;
  }

  /** Rows to read at a time: about 2 MB, and enough to share among threads. */
  default int batchSize() {
    return Math.clamp((1 << 19) / dimensions(), 256, 4096);
  }

  /** These vectors, but for the ones at some ascending indexes. */
  default VectorSource without(int[] omitted) {
    int[] keptBefore = new int[omitted.length];
    Arrays.setAll(keptBefore, i -> omitted[i] - i);
    return of(
        size() - omitted.length,
        dimensions(),
        index -> vector(index + countUpTo(keptBefore, index)));
  }

  private static int countUpTo(int[] ascending, int limit) {
    int low = 0;
    int high = ascending.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ascending[middle] <= limit) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  static VectorSource of(List<float[]> vectors) {
    return of(vectors.size(), vectors.get(0).length, vectors::get);
  }

  static VectorSource of(int size, int dimensions, IntFunction<float[]> vectors) {
    return new VectorSource() {
      @Override
      public int size() {
        return size;
      }

      @Override
      public int dimensions() {
        return dimensions;
      }

      @Override
      public float[] vector(int index) {
        return vectors.apply(index);
      }
    };
  }
}
