package io.github.qalpha.core.quantizer;

import io.github.qalpha.core.kernel.ByteTiles;
import io.github.qalpha.core.math.Magnitude;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;

/**
 * Residual dictionaries as one matrix of bytes, which is all that a search needs. A dictionary
 * takes eight times the heap once it is asked for, to encode or decode.
 */
public final class StackedDictionaries extends AbstractList<Dictionary> {
  private final StoredRows atoms;
  private final AtomicReferenceArray<Dictionary> unpacked;

  /** Rounds each dictionary to a grid of 255 points, which leaves one that is on such a grid. */
  public StackedDictionaries(List<Dictionary> layers) {
    int k = layers.get(0).atoms().rows();
    int axes = layers.get(0).width();
    float[] scales = new float[layers.size() * k];
    byte[] bytes = new byte[scales.length * axes];
    for (int layer = 0; layer < layers.size(); layer++) {
      float[] values = layers.get(layer).atoms().values();
      float step = step(values);
      Arrays.fill(scales, layer * k, (layer + 1) * k, step);
      for (int i = 0; i < values.length; i++) {
        bytes[layer * values.length + i] = (byte) Math.round(values[i] / step);
      }
    }
    this.atoms = new StoredRows.Bytes(scales, ByteTiles.of(bytes, scales.length, axes));
    this.unpacked = new AtomicReferenceArray<>(layers.size());
  }

  /** The least power of two of which no value is more than 127 times. */
  private static float step(float[] values) {
    float largest = Magnitude.largest(values, 1e-30f);
    float step = Math.scalb(1f, Math.getExponent(largest) - 6);
    return largest > Byte.MAX_VALUE * step ? 2 * step : step;
  }

  /** The inner products of a query with all atoms, layer after layer. */
  float[] dots(float[] query) {
    return atoms.dots(query);
  }

  /** Grows as dictionaries are asked for. */
  long heapBytes() {
    long bytes = atoms.heapBytes();
    for (int layer = 0; layer < size(); layer++) {
      Dictionary dictionary = unpacked.get(layer);
      bytes += dictionary == null ? 0 : dictionary.heapBytes();
    }
    return bytes;
  }

  /** All dictionaries, which are not kept here. */
  List<Dictionary> unpackAll() {
    return IntStream.range(0, size()).mapToObj(this::unpack).toList();
  }

  @Override
  public int size() {
    return unpacked.length();
  }

  @Override
  public Dictionary get(int layer) {
    Dictionary dictionary = unpacked.get(layer);
    if (dictionary == null) {
      dictionary = unpack(layer);
      unpacked.set(layer, dictionary);
    }
    return dictionary;
  }

  private Dictionary unpack(int layer) {
    return new Dictionary(0, atoms(layer));
  }

  Matrix atoms(int layer) {
    Matrix rows = Matrix.zeros(atoms.rows() / size(), atoms.columns());
    for (int atom = 0; atom < rows.rows(); atom++) {
      atoms.addTo(layer * rows.rows() + atom, 1, rows.values(), rows.start(atom));
    }
    return rows;
  }
}
