package io.github.qalpha.codec.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.scan.Cells;
import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.RandomAccessInput;
import org.apache.lucene.util.LongValues;
import org.apache.lucene.util.Version;
import org.apache.lucene.util.packed.DirectReader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodeSorterTest {
  private static final int SIZE = 3000;
  private static final int LISTS = 40;

  /** One list is far larger than the smallest window, and some are empty. */
  @ParameterizedTest
  @CsvSource({"400,64", "400,16", "20000,16", "1048576,64"})
  void anyWindowGivesTheSameBytes(int windowBytes, int fullWidth) throws IOException {
    int[] listOfEntry =
        new Random(1).ints(SIZE, -LISTS, LISTS).map(n -> n < 0 ? 7 : n / 2 * 2).toArray();
    Grouping expected = Grouping.of(listOfEntry, LISTS);
    try (Directory directory = new ByteBuffersDirectory()) {
      SegmentInfo segment =
          new SegmentInfo(
              directory,
              Version.LATEST,
              null,
              "_0",
              SIZE,
              false,
              false,
              null,
              Map.of(),
              new byte[16],
              Map.of(),
              null);
      SegmentWriteState state =
          new SegmentWriteState(null, directory, segment, null, null, IOContext.DEFAULT);
      long ordinalBytes;
      Cells cells;
      try (CodeSorter sorter =
              new CodeSorter(state, SIZE, 2, LISTS, 1, windowBytes, Workers.SERIAL);
          IndexOutput out = directory.createOutput("codes", IOContext.DEFAULT)) {
        for (int entry = 0; entry < SIZE; entry++) {
          sorter.add(listOfEntry[entry], entry, new byte[] {(byte) entry, (byte) (entry >> 8)}, 0);
        }
        cells = sorter.writeCodes(fullWidth, out);
        ordinalBytes = sorter.writeOrdinals(2, out);
        sorter.writeSlots(out);
      }
      assertThat(cells.starts()).isEqualTo(expected.starts());
      try (IndexInput in = directory.openInput("codes", IOContext.DEFAULT)) {
        RandomAccessInput all = in.randomAccessSlice(0, in.length());
        LongValues ordinals = DirectReader.getInstance(all, 12, 2 * SIZE);
        LongValues slots = DirectReader.getInstance(all, 12, 2 * SIZE + ordinalBytes);
        for (int slot = 0; slot < SIZE; slot++) {
          int entry = expected.items()[slot];
          int block = cells.blockStart(cells.cellOf(slot), slot);
          assertThat(all.readByte(block + slot)).isEqualTo((byte) entry);
          assertThat(all.readByte(block + slot + cells.blockWidth(cells.cellOf(slot), block)))
              .isEqualTo((byte) (entry >> 8));
          assertThat(ordinals.get(slot)).isEqualTo(entry / 2);
          assertThat(slots.get(entry)).isEqualTo(slot);
        }
      }
    }
  }
}
