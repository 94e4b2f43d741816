package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.core.calibration.GroundTruth;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.partition.SegmentLists;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.Outliers;
import io.github.qalpha.core.scan.SearchedModel;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Centering;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IndexOutput;

/** Writes one field's part of the codes file. The vectors stream past once, in order. */
final class CodesWriter {
  /** The heap in which codes are sorted. A smaller one makes more passes over them. */
  private static final long WINDOW_BYTES =
      Math.clamp(HeapBudget.SHARED.total() / 8, 1 << 20, 1 << 26);

  private final SegmentWriteState state;
  private final Model model;
  private final FieldVectors vectors;
  private final Workers workers;
  private final CodeLayout format;
  private final int cellsPerList;
  private final CodeMaker maker;

  CodesWriter(
      SegmentWriteState state,
      Options options,
      Model model,
      FieldVectors vectors,
      Workers workers) {
    this.state = state;
    this.model = model;
    this.vectors = vectors;
    this.workers = workers;
    this.format = model.codeLayout();
    boolean prunable =
        options.has(Key.PRUNE)
            && model.quantizer().residual()
            && (long) model.lists() * format.k() <= Limits.MAX_CELLS;
    this.cellsPerList = prunable ? format.k() : 1;
    // Slots are ints.
    int copies = Math.min(options.integer(Key.COPIES, 1), Integer.MAX_VALUE / vectors.size());
    this.maker = new CodeMaker(model, copies, vectors, workers);
  }

  UncalibratedCodes write(IndexOutput out) throws IOException {
    boolean calibrates = model.trainedOn() > 0 || model.lists() > 1;
    Centering centering = model.space().centering();
    GroundTruth truth =
        new GroundTruth(
            vectors.source(),
            calibrates ? ModelTrainer.heldOut(vectors.size()) : new int[0],
            centering,
            Tuning.DEFAULT);
    Outliers outliers = new Outliers(centering, vectors.size());
    int copies = maker.copies();
    long start = out.getFilePointer();
    try (CodeSorter sorter =
        new CodeSorter(
            state,
            vectors.size() * copies,
            format.bytes(),
            model.lists(),
            cellsPerList,
            WINDOW_BYTES,
            workers)) {
      encode(truth, outliers, sorter);
      Cells cells = sorter.writeCodes(Cells.fullWidthFor(model), out);
      long codeBytes = out.getFilePointer() - start;
      boolean needsMaps = cells.count() > 1 || !sorter.inOrder();
      long ordinalBytes = needsMaps ? sorter.writeOrdinals(copies, out) : 0;
      long slotBytes = needsMaps ? sorter.writeSlots(out) : 0;
      int[] outlierSlots =
          sorter.slotsOf(Arrays.stream(outliers.numbers()).sorted().toArray(), copies);
      return new UncalibratedCodes(
          new CodeIndex(new SearchedModel(model), cells, copies, outlierSlots),
          new Extent(start, codeBytes, ordinalBytes, slotBytes, writeLists(out)),
          vectors.source(),
          calibrates ? truth.queries() : null,
          outliers.longestOther(),
          maker.fit(),
          maker.reusedCodes());
    }
  }

  private void encode(GroundTruth truth, Outliers outliers, CodeSorter sorter) throws IOException {
    VectorSource source = vectors.source();
    int copies = maker.copies();
    for (int first = 0, count; first < source.size(); first += count) {
      count = Math.min(source.batchSize() / copies, source.size() - first);
      Matrix centered =
          model
              .space()
              .centering()
              .apply(source.read(IntStream.range(first, first + count).toArray()));
      truth.add(centered, first, workers);
      CodeMaker.Batch batch = maker.make(centered, first);
      boolean[] misfits = new boolean[count];
      for (int row = 0; row < count; row++) {
        misfits[row] = batch.misfits()[row * copies];
        int hash = Arrays.hashCode(centered.row(row));
        for (int code = row * copies; code < (row + 1) * copies; code++) {
          int offset = code * format.bytes();
          int firstAtom = cellsPerList > 1 ? format.atom(batch.packedCodes(), offset, 1, 0) : 0;
          sorter.add(
              batch.lists()[code] * cellsPerList + firstAtom, hash, batch.packedCodes(), offset);
        }
      }
      outliers.add(centered, misfits, first);
    }
  }

  private long writeLists(IndexOutput out) throws IOException {
    if (!(model.space().partition() instanceof SegmentLists own)) {
      return 0;
    }
    byte[] chunk = new byte[1 << 16];
    for (long at = 0; at < own.storedBytes(); at += chunk.length) {
      int length = (int) Math.min(chunk.length, own.storedBytes() - at);
      own.readers().get().read(at, chunk, length);
      out.writeBytes(chunk, length);
    }
    return own.storedBytes();
  }
}
