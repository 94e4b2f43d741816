package io.github.qalpha.codec.segment;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.SlotMap;
import io.github.qalpha.core.transform.Metric;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.LongValues;
import org.apache.lucene.util.packed.DirectReader;
import org.apache.lucene.util.packed.DirectWriter;
import org.jspecify.annotations.Nullable;

/** One thread's view of a field's part of the codes file. */
public final class StoredCodes implements SlotMap {
  private final Coding coding;
  private final CodesFile shared;
  private final IndexInput file;
  private final CodeLayout format;
  private final LongValues ordinals;
  private @Nullable LongValues slots;

  public StoredCodes(Coding coding, CodesFile shared) throws IOException {
    Extent extent = coding.extent();
    this.coding = coding;
    this.shared = shared;
    this.file = shared.input().clone();
    this.format = coding.model().codeLayout();
    this.ordinals =
        packed(
            extent.start() + extent.codeBytes(), extent.ordinalBytes(), coding.index().vectors());
  }

  private LongValues packed(long start, long length, int range) throws IOException {
    return length == 0
        ? LongValues.IDENTITY
        : DirectReader.getInstance(
            file.randomAccessSlice(start, length), DirectWriter.bitsRequired(range - 1));
  }

  public StoredBytes store() {
    return shared.from(coding.extent().start());
  }

  public Coding coding() {
    return coding;
  }

  public Model model() {
    return coding.model();
  }

  public Cells cells() {
    return coding.cells();
  }

  public boolean keepsRawVectors() {
    return coding.documents() == null;
  }

  @Override
  public int ordinal(int slot) {
    return (int) ordinals.get(slot);
  }

  /** Whether {@link #slot} is cheap. */
  public boolean storesSlots() {
    return coding.extent().slotBytes() > 0 || coding.extent().ordinalBytes() == 0;
  }

  /** Unless the segment {@link #storesSlots}, the first call builds the map on the heap. */
  @Override
  public int slot(int ordinal, int copy) {
    return (int) slotMap().get((long) ordinal * coding.index().copies() + copy);
  }

  /** The {@link #slot} of many. In a loop of their own, their cache misses overlap. */
  public void slots(int[] ofOrdinals, int count, int copy, int[] into) {
    LongValues map = slotMap();
    long copies = coding.index().copies();
    for (int i = 0; i < count; i++) {
      into[i] = (int) map.get(ofOrdinals[i] * copies + copy);
    }
  }

  private LongValues slotMap() {
    if (slots == null) {
      Extent extent = coding.extent();
      try {
        slots =
            storesSlots()
                ? packed(extent.slotsStart(), extent.slotBytes(), cells().size())
                : inverted();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return slots;
  }

  private LongValues inverted() {
    int[] slotOfOrdinal = new int[cells().size()];
    for (int slot = 0; slot < slotOfOrdinal.length; slot++) {
      slotOfOrdinal[ordinal(slot)] = slot;
    }
    return new LongValues() {
      @Override
      public long get(long ordinal) {
        return slotOfOrdinal[(int) ordinal];
      }
    };
  }

  /** Gathers a code's bytes from the columns of its block, and returns its list. */
  public int readCode(int slot, byte[] into, int offset) throws IOException {
    int cell = cells().cellOf(slot);
    int blockStart = cells().blockStart(cell, slot);
    int width = cells().blockWidth(cell, blockStart);
    long position =
        coding.extent().start() + (long) blockStart * format.bytes() + (slot - blockStart);
    for (int column = 0, columns = format.bytes(); column < columns; column++, position += width) {
      file.seek(position);
      into[offset + column] = file.readByte();
    }
    return cell / cells().perList();
  }

  /** The vector that the first {@code layers} atoms of a code stand for. */
  public float[] decode(int slot, int layers) throws IOException {
    byte[] packedCode = new byte[format.bytes()];
    int list = readCode(slot, packedCode, 0);
    Codes code = new Codes(1, format.m());
    format.read(packedCode, 0, 1, code, 0);
    return model().decode(list, code, 0, layers);
  }

  public byte[] toBytes(float[] decoded) {
    return Floats.round(decoded, model().space().metric() == Metric.COSINE);
  }
}
