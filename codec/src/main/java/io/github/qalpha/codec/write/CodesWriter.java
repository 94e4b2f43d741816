package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.calibration.GroundTruth;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.scan.Cells;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.Outliers;
import io.github.qalpha.core.stop.Tuning;
import io.github.qalpha.core.transform.Centering;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.packed.DirectWriter;
import org.jspecify.annotations.Nullable;

/**
 * Writes one field's part of the codes file. Vectors stream past once, their codes wait in a
 * temporary file, and only a few ints a vector are on the heap while those are sorted into cells.
 */
final class CodesWriter {
  private final SegmentWriteState state;
  private final Model model;
  private final FieldVectors vectors;
  private final Workers workers;
  private final CodeLayout format;
  private final int cellsPerList;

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
  }

  /** With an inherited calibration, the segment needs no queries of its own. */
  Written write(IndexOutput out, Calibrator.@Nullable Outcome inherited) throws IOException {
    int[] queries = inherited == null ? ModelTrainer.heldOut(vectors.size()) : new int[0];
    Centering centering = model.space().centering();
    GroundTruth truth = new GroundTruth(vectors.source(), queries, centering, Tuning.DEFAULT);
    Outliers outliers = new Outliers(centering, vectors.size());
    CodeMaker maker = new CodeMaker(model, vectors, workers);
    long start = out.getFilePointer();
    int[] hashes = new int[vectors.size()];
    Grouping sorted;
    boolean reordered;
    IndexOutput unsorted =
        state.directory.createTempOutput(state.segmentInfo.name, "qalpha", state.context);
    try {
      try (unsorted) {
        int[] cellOfOrd = writeUnsorted(maker, truth, outliers, hashes, unsorted);
        sorted = Grouping.of(cellOfOrd, model.lists() * cellsPerList);
      }
      reordered = CopiesLast.reorder(sorted, hashes);
      try (IndexInput in = state.directory.openInput(unsorted.getName(), IOContext.DEFAULT)) {
        CodecUtil.checksumEntireFile(in);
        writeBlocks(in, sorted, out);
      }
    } catch (Throwable failure) {
      IOUtils.deleteFilesIgnoringExceptions(state.directory, unsorted.getName());
      throw failure;
    }
    state.directory.deleteFile(unsorted.getName());

    int[] slotOfOrd = hashes;
    for (int slot = 0; slot < slotOfOrd.length; slot++) {
      slotOfOrd[sorted.items()[slot]] = slot;
    }
    Cells cells = new Cells(cellsPerList, sorted.starts());
    long codeBytes = out.getFilePointer() - start;
    boolean inOrder = cells.count() == 1 && !reordered;
    long ordinalBytes = inOrder ? 0 : writePacked(sorted.items(), out);
    long slotBytes = inOrder ? 0 : writePacked(slotOfOrd, out);
    return new Written(
        new CodeIndex(
            model,
            cells,
            Arrays.stream(outliers.numbers()).map(ord -> slotOfOrd[ord]).sorted().toArray()),
        new Extent(start, codeBytes, ordinalBytes, slotBytes),
        vectors.source(),
        truth.queries(ord -> slotOfOrd[ord]),
        inherited,
        outliers.longestOther(),
        maker.fit(),
        maker.reusedCodes());
  }

  /** Returns the cell of each ordinal. */
  private int[] writeUnsorted(
      CodeMaker maker, GroundTruth truth, Outliers outliers, int[] hashes, IndexOutput out)
      throws IOException {
    VectorSource source = vectors.source();
    int[] cellOfOrd = new int[source.size()];
    for (int first = 0; first < source.size(); ) {
      int count = Math.min(source.batchSize(), source.size() - first);
      Matrix centered =
          model
              .space()
              .centering()
              .apply(source.read(IntStream.range(first, first + count).toArray()));
      truth.add(centered, first, workers);
      CodeMaker.Batch batch = maker.make(centered, first);
      outliers.add(centered, batch.misfits(), first);
      out.writeBytes(batch.packedCodes(), batch.packedCodes().length);
      for (int row = 0; row < count; row++) {
        hashes[first + row] = Arrays.hashCode(centered.row(row));
        int firstAtom =
            cellsPerList > 1 ? format.atom(batch.packedCodes(), row * format.bytes(), 1, 0) : 0;
        cellOfOrd[first + row] = batch.lists()[row] * cellsPerList + firstAtom;
      }
      first += count;
    }
    CodecUtil.writeFooter(out);
    return cellOfOrd;
  }

  private void writeBlocks(IndexInput unsorted, Grouping sorted, IndexOutput out)
      throws IOException {
    Cells cells = new Cells(cellsPerList, sorted.starts());
    byte[] packedCode = new byte[format.bytes()];
    byte[] block = new byte[Kernels.BLOCK * packedCode.length];
    for (int cell = 0, slot = 0; slot < cells.size(); ) {
      int width = cells.blockWidth(cell, slot);
      if (width == 0) {
        cell++;
        continue;
      }
      workers.checkAborted();
      for (int i = 0; i < width; i++, slot++) {
        unsorted.seek((long) sorted.items()[slot] * packedCode.length);
        unsorted.readBytes(packedCode, 0, packedCode.length);
        for (int column = 0; column < packedCode.length; column++) {
          block[column * width + i] = packedCode[column];
        }
      }
      out.writeBytes(block, width * packedCode.length);
    }
  }

  private static long writePacked(int[] permutation, IndexOutput out) throws IOException {
    long start = out.getFilePointer();
    DirectWriter packed =
        DirectWriter.getInstance(
            out, permutation.length, DirectWriter.bitsRequired(permutation.length - 1));
    for (int value : permutation) {
      packed.add(value);
    }
    packed.finish();
    return out.getFilePointer() - start;
  }
}
