package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Ranking;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Walks {@link SegmentLists} in rounds. Each round lowers a floor, and multiplies the query with
 * the centroids whose codes promise more than that. Those that keep the promise come next.
 */
final class SegmentListsProbe implements Partition.Probe {
  /** Records that are touched together. It takes a seventh off a search of a large segment. */
  private static final int BATCH = 32;

  private final SegmentLists lists;
  private final float[] query;
  private final boolean byDistance;
  private final StoredBytes reader;
  private final byte[] buffer;

  /** What each list's code promises. */
  private final float[] estimates;

  private final float[] scores;

  /** An ascending sample of the estimates, from which floors are taken. */
  private final float[] floors;

  private final int[] found;
  private final long[] touched;
  private int floorsPassed;
  private float floor = Float.POSITIVE_INFINITY;
  private IntPredicate wanted = list -> true;

  /** {@link Ranked} values. Those from {@link #next} to {@link #sorted} are above the floor. */
  private long[] ranked = new long[64];

  private int size;
  private int sorted;
  private int next;

  SegmentListsProbe(SegmentLists lists, float[] query, boolean byDistance) {
    this.lists = lists;
    this.query = query;
    this.byDistance = byDistance;
    this.reader = lists.readers().get();
    this.buffer =
        new byte[Math.max(Kernels.BLOCK * lists.codeBytes(), lists.recordBytes()) + Kernels.SLACK];
    this.estimates = estimates();
    this.scores = new float[lists.lists()];
    this.found = new int[lists.lists()];
    this.touched = new long[BATCH * Math.ceilDiv(lists.recordBytes(), StoredBytes.CACHE_LINE)];
    this.floors = new float[(int) Math.sqrt(lists.lists())];
    for (int i = 0; i < floors.length; i++) {
      floors[i] = estimates[i * (lists.lists() / floors.length)];
    }
    Arrays.sort(floors);
  }

  private float[] estimates() {
    NibbleTable table =
        new NibbleTable(Kernels.BEST, GaussianAtoms.table(query, lists.m()), 1, true, 1);
    float[] all = new float[lists.paddedCount()];
    float[] block = new float[Kernels.BLOCK];
    for (int first = 0; first < all.length; first += Kernels.BLOCK) {
      reader.read(lists.blockStart(first), buffer, Kernels.BLOCK * lists.codeBytes());
      Kernels.BEST.scanBlock(buffer, 0, Kernels.BLOCK, table, 0, block);
      System.arraycopy(block, 0, all, first, Kernels.BLOCK);
    }
    Arrays.fill(all, lists.lists(), all.length, Float.NEGATIVE_INFINITY);
    return all;
  }

  @Override
  public void restrictTo(IntPredicate wantedLists) {
    wanted = wantedLists;
  }

  @Override
  public int next() {
    while (next == sorted) {
      if (floor == Float.NEGATIVE_INFINITY) {
        return -1;
      }
      lowerFloor();
    }
    return Ranked.index(ranked[next++]);
  }

  private void lowerFloor() {
    float before = floor;
    floorsPassed += 1 + floorsPassed / 4;
    floor =
        floorsPassed < floors.length
            ? floors[floors.length - floorsPassed]
            : Float.NEGATIVE_INFINITY;
    int promising = Kernels.BEST.between(estimates, floor, before, found);
    int count = 0;
    for (int i = 0; i < promising; i++) {
      found[count] = found[i];
      count += wanted.test(found[i]) ? 1 : 0;
    }
    if (size + count > ranked.length) {
      ranked = Arrays.copyOf(ranked, 2 * (size + count));
    }
    for (int i = 0; i < count; i++) {
      if (i % BATCH == 0) {
        touch(i, Math.min(count, i + BATCH));
      }
      ranked[size++] = multiply(found[i]);
    }
    sorted = Ranking.sortThoseAbove(ranked, next, size, floor);
  }

  private void touch(int from, int to) {
    long first = lists.recordStart(0);
    int recordBytes = lists.recordBytes();
    int count = 0;
    for (int offset = 0; offset < recordBytes; offset += StoredBytes.CACHE_LINE) {
      for (int i = from; i < to; i++) {
        touched[count++] = first + (long) found[i] * recordBytes + offset;
      }
    }
    reader.touch(touched, count);
  }

  private long multiply(int list) {
    reader.read(lists.recordStart(list), buffer, lists.recordBytes());
    float bias = SegmentLists.field(buffer, 0, SegmentLists.BIAS);
    float dot =
        lists.layers() == 0
            ? SegmentLists.field(buffer, 0, SegmentLists.SCALES) * (estimates[list] - bias)
            : 0;
    for (int layer = 0; layer < lists.layers(); layer++) {
      dot +=
          SegmentLists.field(buffer, 0, SegmentLists.SCALES + layer)
              * Kernels.BEST.dot(query, buffer, lists.layerStart(layer));
    }
    scores[list] =
        byDistance ? dot - SegmentLists.field(buffer, 0, SegmentLists.SQUARED_NORM) / 2 : dot;
    return Ranked.of(SegmentLists.field(buffer, 0, SegmentLists.STRETCH) * dot + bias, list);
  }

  @Override
  public float score() {
    return scores[Ranked.index(ranked[next - 1])];
  }

  @Override
  public float upperBound() {
    return Ranked.score(ranked[next - 1]);
  }
}
