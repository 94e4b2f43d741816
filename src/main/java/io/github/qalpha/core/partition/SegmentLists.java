package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * An inverted file that belongs to one segment, and lies in its file and not on the heap. It has a
 * list for every few dozen vectors, too many to rank one by one. So each centroid has a short code,
 * which is scanned like a vector's, and a query reads the records only of those that may come next.
 *
 * @param layers rows of bytes that add up to a centroid; more than one where lists are far apart.
 *     Wide lists need none: their codes are longer, and are the centroids
 * @param readers gives a reader of the stored bytes for the calling thread
 */
public record SegmentLists(int lists, int axes, int layers, Supplier<StoredBytes> readers)
    implements Partition {
  public static final int MAX_LAYERS = 3;

  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  /**
   * The floats that begin a centroid's record, by their place. A scale for each layer follows, or
   * one for the code.
   */
  static final int SQUARED_NORM = 0;

  static final int STRETCH = 1;
  static final int BIAS = 2;
  static final int SCALES = 3;

  /** The atoms of a centroid's code. */
  int m() {
    return layers == 0 ? axes : GaussianAtoms.m(axes);
  }

  /** Of a centroid's code: a weight, atoms, and a term that is added. */
  int codeBytes() {
    return 1 + Math.ceilDiv(m(), 2) + 3;
  }

  /** Where the block that holds a list's code begins. */
  long blockStart(int list) {
    return (long) (list - list % Kernels.BLOCK) * codeBytes();
  }

  /**
   * A list's place in its block, such that a scan leaves its estimates in the order of the lists.
   */
  static int placeInBlock(int list) {
    return Kernels.codeAt(list % Kernels.BLOCK);
  }

  int paddedCount() {
    return Math.ceilDiv(lists, Kernels.BLOCK) * Kernels.BLOCK;
  }

  int recordBytes() {
    return layerStart(layers);
  }

  int layerStart(int layer) {
    return Float.BYTES * (SCALES + Math.max(1, layers)) + layer * axes;
  }

  long recordStart(int list) {
    return (long) paddedCount() * codeBytes() + (long) list * recordBytes();
  }

  /** The bytes of the codes, and of the records after them. */
  public long storedBytes() {
    return recordStart(lists);
  }

  static float field(byte[] record, int start, int place) {
    return (float) FLOATS.get(record, start + Float.BYTES * place);
  }

  static void setField(byte[] record, int start, int place, float value) {
    FLOATS.set(record, start + Float.BYTES * place, value);
  }

  @Override
  public int centroidCount() {
    return lists;
  }

  @Override
  public long heapBytes() {
    return Heap.OBJECT;
  }

  private byte[] record(int list) {
    byte[] record = new byte[recordBytes()];
    readers.get().read(recordStart(list), record, record.length);
    return record;
  }

  @Override
  public void addCentroid(int list, float factor, float[] target, int offset) {
    add(list, record(list), factor, target, offset);
  }

  private void add(int list, byte[] record, float factor, float[] target, int offset) {
    if (layers == 0) {
      addDecoded(list, factor * field(record, 0, SCALES), target, offset);
      return;
    }
    float[] values = new float[axes];
    for (int layer = 0; layer < layers; layer++) {
      Kernels.BEST.widenBytes(
          Arrays.copyOfRange(record, layerStart(layer), layerStart(layer + 1)),
          field(record, 0, SCALES + layer),
          values);
      Kernels.BEST.addScaled(factor, values, 0, target, offset, axes);
    }
  }

  private void addDecoded(int list, float factor, float[] target, int offset) {
    byte[] block = new byte[Kernels.BLOCK * codeBytes()];
    readers.get().read(blockStart(list), block, block.length);
    int place = placeInBlock(list);
    float weight = factor * NibbleTable.weight(block[place] & 0xFF);
    for (int axis = 0; axis < axes; axis++) {
      int atom = block[place + (1 + axis / 2) * Kernels.BLOCK] >> (4 * (axis & 1)) & 0xF;
      target[offset + axis] += weight * GaussianAtoms.component(atom, axes);
    }
  }

  private float[] stretched(int list) {
    byte[] record = record(list);
    float[] centroid = new float[axes];
    add(list, record, field(record, 0, STRETCH), centroid, 0);
    return centroid;
  }

  @Override
  public Function<Matrix, int[]> assigner() {
    return assigner(1);
  }

  /** Finds so many lists for each row, as {@link CentroidFinder#find(Matrix, int)} does. */
  public Function<Matrix, int[]> assigner(int copies) {
    CentroidFinder finder =
        new CentroidFinder(lists, this::stretched, true, CentroidFinder.THOROUGH);
    return vectors -> finder.find(vectors, copies);
  }

  @Override
  public Supplier<Probe> rank(ListQuery query) {
    return () -> new SegmentListsProbe(this, query);
  }
}
