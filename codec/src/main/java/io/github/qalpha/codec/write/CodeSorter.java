package io.github.qalpha.codec.write;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.scan.Cells;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.packed.DirectWriter;

/**
 * Sorts a segment's codes into cells, in a heap that does not grow with their number. They wait in
 * a {@link Spill}, and each pass over that gathers the next window of slots.
 *
 * <p>An <i>entry</i> is a code's place in the order in which they came: by ordinal, then by copy.
 */
final class CodeSorter implements Closeable {
  /** Beside a code in a window: its entry, its hash, and a key to sort by. */
  private static final int BYTES_BESIDE_CODE = 20;

  /** The codes of a refresh should not pay for temporary files. */
  private static final int MOST_ON_HEAP = 1 << 12;

  private static final int CHUNK = 1 << 10;

  private final int codeBytes;
  private final int cellsPerList;
  private final int size;
  private final long windowBytes;
  private final Workers workers;
  private final int[] starts;
  private final List<Spill> spills = new ArrayList<>();
  private boolean inOrder = true;

  CodeSorter(
      SegmentWriteState state,
      int size,
      int codeBytes,
      int lists,
      int cellsPerList,
      long windowBytes,
      Workers workers)
      throws IOException {
    this.codeBytes = codeBytes;
    this.cellsPerList = cellsPerList;
    this.size = size;
    this.windowBytes = windowBytes;
    this.workers = workers;
    this.starts = new int[lists * cellsPerList + 1];
    try {
      while (spills.size() < 3) {
        spills.add(new Spill(state, size <= MOST_ON_HEAP));
      }
    } catch (Throwable failure) {
      IOUtils.closeWhileHandlingException(spills);
      throw failure;
    }
  }

  private Spill cellOfEntry() {
    return spills.get(0);
  }

  private Spill codeOfEntry() {
    return spills.get(1);
  }

  private Spill entryOfSlot() {
    return spills.get(2);
  }

  /** Takes the next entry, with a hash of its vector. */
  void add(int cell, int hash, byte[] codes, int offset) throws IOException {
    starts[cell + 1]++;
    cellOfEntry().output().writeInt(cell);
    codeOfEntry().output().writeInt(hash);
    codeOfEntry().output().writeBytes(codes, offset, codeBytes);
  }

  /** Writes all codes in blocks. */
  Cells writeCodes(int fullWidth, IndexOutput out) throws IOException {
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] += starts[cell - 1];
    }
    Cells cells = new Cells(cellsPerList, starts, fullWidth);
    int window = (int) Math.max(2 * Kernels.BLOCK, windowBytes / (codeBytes + BYTES_BESIDE_CODE));
    for (int from = 0, to; from < size; from = to) {
      to = size - from <= window ? size : windowEnd(cells, from, from + window);
      new Window(cells, from, to).write(out);
    }
    return cells;
  }

  /** A window ends with a cell or, within one that is too large for it, with a block. */
  private int windowEnd(Cells cells, int from, int limit) {
    int cell = cells.cellOf(limit);
    return starts[cell] > from ? starts[cell] : cells.blockStart(cell, limit);
  }

  /** Whether each code's slot is its entry. */
  boolean inOrder() {
    return inOrder;
  }

  /** Writes the ordinal of each slot, and returns the bytes. */
  long writeOrdinals(int copies, IndexOutput out) throws IOException {
    long start = out.getFilePointer();
    DirectWriter packed =
        DirectWriter.getInstance(out, size, DirectWriter.bitsRequired(size / copies - 1));
    forEachInt(entryOfSlot(), (slot, entry) -> packed.add(entry / copies));
    packed.finish();
    return out.getFilePointer() - start;
  }

  /** Writes the slot of each entry, and returns the bytes. */
  long writeSlots(IndexOutput out) throws IOException {
    long start = out.getFilePointer();
    DirectWriter packed = DirectWriter.getInstance(out, size, DirectWriter.bitsRequired(size - 1));
    int[] slots = new int[(int) Math.min(size, windowBytes / Integer.BYTES)];
    for (long from = 0; from < size; from += slots.length) {
      long first = from;
      forEachInt(
          entryOfSlot(),
          (slot, entry) -> {
            if (entry >= first && entry - first < slots.length) {
              slots[(int) (entry - first)] = slot;
            }
          });
      for (int i = 0; i < Math.min(slots.length, size - from); i++) {
        packed.add(slots[i]);
      }
    }
    packed.finish();
    return out.getFilePointer() - start;
  }

  /** The ascending slots of all copies of some ascending ordinals. */
  int[] slotsOf(int[] ordinals, int copies) throws IOException {
    IntStream.Builder slots = IntStream.builder();
    if (ordinals.length > 0) {
      forEachInt(
          entryOfSlot(),
          (slot, entry) -> {
            if (Arrays.binarySearch(ordinals, entry / copies) >= 0) {
              slots.add(slot);
            }
          });
    }
    return slots.build().toArray();
  }

  private interface IntAt {
    void accept(int index, int value) throws IOException;
  }

  private void forEachInt(Spill ints, IntAt action) throws IOException {
    IndexInput in = ints.input();
    int[] chunk = new int[CHUNK];
    for (int first = 0, count; first < size; first += count) {
      workers.checkAborted();
      count = Math.min(CHUNK, size - first);
      in.readInts(chunk, 0, count);
      for (int i = 0; i < count; i++) {
        action.accept(first + i, chunk[i]);
      }
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(spills);
  }

  /** The codes of some consecutive slots. */
  private final class Window {
    private final Cells cells;
    private final int from;
    private final int to;
    private final int[] entries;
    private final int[] hashes;
    private final byte[] codes;

    Window(Cells cells, int from, int to) {
      this.cells = cells;
      this.from = from;
      this.to = to;
      this.entries = new int[to - from];
      this.hashes = new int[to - from];
      this.codes = new byte[(to - from) * codeBytes];
    }

    void write(IndexOutput out) throws IOException {
      int firstCell = cells.cellOf(from);
      int endCell = cells.cellOf(to - 1) + 1;
      gather(firstCell, endCell);
      byte[] block = new byte[cells.fullWidth() * codeBytes];
      for (int cell = firstCell; cell < endCell; cell++) {
        int[] order =
            CopiesLast.order(
                hashes, Math.max(from, starts[cell]) - from, Math.min(to, starts[cell + 1]) - from);
        for (int first = 0; first < order.length; first += cells.fullWidth()) {
          int width = Math.min(cells.fullWidth(), order.length - first);
          for (int i = 0; i < width; i++) {
            int place = order[first + i];
            inOrder &= entries[place] == Math.max(from, starts[cell]) + first + i;
            entryOfSlot().output().writeInt(entries[place]);
            for (int column = 0; column < codeBytes; column++) {
              block[column * width + i] = codes[place * codeBytes + column];
            }
          }
          out.writeBytes(block, width * codeBytes);
        }
      }
    }

    private void gather(int firstCell, int endCell) throws IOException {
      int[] next = Arrays.copyOfRange(starts, firstCell, endCell);
      IndexInput in = codeOfEntry().input();
      forEachInt(
          cellOfEntry(),
          (entry, cell) -> {
            int place = cell >= firstCell && cell < endCell ? next[cell - firstCell]++ - from : -1;
            if (place >= 0 && place < entries.length) {
              in.seek((long) entry * (Integer.BYTES + codeBytes));
              entries[place] = entry;
              hashes[place] = in.readInt();
              in.readBytes(codes, place * codeBytes, codeBytes);
            }
          });
    }
  }
}
