package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Estimates;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Ranking;
import io.github.qalpha.core.math.StoredBytes;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Walks {@link SegmentLists} in rounds. Each round lowers a floor, and multiplies the query with
 * the centroids whose codes promise more than that. Those that keep the promise come next.
 */
final class SegmentListsProbe implements Partition.Probe {
  /** Records that are touched together. It takes a seventh off a search of a large segment. */
  private static final int BATCH = 32;

  private final SegmentLists lists;
  private final ListQuery query;
  private final StoredBytes reader;
  private final byte[] buffer;

  /** What each list's code promises. */
  private float[] estimates;

  private final float[] scores;

  /** An ascending sample of the estimates, from which floors are taken. */
  private final float[] floors;

  private final int[] found;

  private int floorsPassed;
  private float floor = Float.POSITIVE_INFINITY;

  /** {@link Ranked} values. Those from {@link #next} to {@link #sorted} are above the floor. */
  private long[] ranked = new long[64];

  private int size;
  private int sorted;
  private int next;

  SegmentListsProbe(SegmentLists lists, ListQuery query) {
    this.lists = lists;
    this.query = query;
    this.reader = lists.readers().get();
    this.buffer =
        new byte[Math.max(Kernels.BLOCK * lists.codeBytes(), lists.recordBytes()) + Kernels.SLACK];
    this.estimates = estimates();
    this.scores = new float[lists.lists()];
    this.found = new int[lists.lists()];
    this.floors = new float[(int) Math.sqrt(lists.lists())];
    for (int i = 0; i < floors.length; i++) {
      floors[i] = estimates[i * (lists.lists() / floors.length)];
    }
    Arrays.sort(floors);
  }

  private float[] estimates() {
    NibbleTable table = query.centroidTable(lists.m());
    float[] all = new float[lists.paddedCount()];
    Estimates block = new Estimates();
    for (int first = 0; first < all.length; first += Kernels.BLOCK) {
      reader.read(lists.blockStart(first), buffer, Kernels.BLOCK * lists.codeBytes());
      Kernels.BEST.scan(buffer, Kernels.BLOCK, Kernels.BLOCK, table, 0, block);
      System.arraycopy(block.scores(), 0, all, first, Kernels.BLOCK);
    }
    Arrays.fill(all, lists.lists(), all.length, Float.NEGATIVE_INFINITY);
    return all;
  }

  @Override
  public void restrictTo(BitSet wanted) {
    float[] all = estimates;
    estimates = new float[all.length];
    Arrays.fill(estimates, Float.NEGATIVE_INFINITY);
    for (int list = wanted.nextSetBit(0); list >= 0; list = wanted.nextSetBit(list + 1)) {
      estimates[list] = all[list];
    }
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
    int count = Kernels.BEST.between(estimates, floor, before, found);
    if (size + count > ranked.length) {
      ranked = Arrays.copyOf(ranked, 2 * (size + count));
    }
    for (int i = 0; i < count; i++) {
      if (i % BATCH == 0) {
        for (int ahead = i; ahead < Math.min(count, i + BATCH); ahead++) {
          reader.touch(lists.recordStart(found[ahead]), lists.recordBytes());
        }
      }
      ranked[size++] = multiply(found[i]);
    }
    sorted = Ranking.sortThoseAbove(ranked, next, size, floor);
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
              * Kernels.BEST.dot(query.rotated(), buffer, lists.layerStart(layer));
    }
    scores[list] =
        query.byDistance()
            ? dot - SegmentLists.field(buffer, 0, SegmentLists.SQUARED_NORM) / 2
            : dot;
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
