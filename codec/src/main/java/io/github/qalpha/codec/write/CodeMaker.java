package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.CodeLayout;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelEncoder;
import io.github.qalpha.core.model.ModelEncoder.Coded;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.quantizer.Codes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Makes the codes of a new segment: copies those of inputs with the same model, adds layers to
 * those of inputs whose model it continues, and encodes the rest.
 */
final class CodeMaker {
  private enum Way {
    COPY,
    EXTEND,
    ENCODE
  }

  private final Model model;
  private final FieldVectors vectors;
  private final Workers workers;
  private final ModelEncoder encoder;
  private final int codeBytes;
  private final List<Way> ways = new ArrayList<>();

  /**
   * Codes, one after another with a vector's copies in a row, and the list of each.
   *
   * @param misfits whether each {@link Fit#losesTooMuch}
   */
  record Batch(byte[] packedCodes, int[] lists, boolean[] misfits) {
    Batch(int count, int codeBytes) {
      this(new byte[count * codeBytes], new int[count], new boolean[count]);
    }
  }

  CodeMaker(Model model, int copies, FieldVectors vectors, Workers workers) {
    this.model = model;
    this.vectors = vectors;
    this.workers = workers;
    this.encoder = new ModelEncoder(model, copies);
    this.codeBytes = model.codeLayout().bytes();
    for (Input input : vectors.inputs()) {
      StoredCodes codes = input.codes();
      if (codes != null && model.sameAs(codes.model())) {
        ways.add(Way.COPY);
      } else {
        ways.add(codes != null && model.continues(codes.model()) ? Way.EXTEND : Way.ENCODE);
      }
    }
  }

  int copies() {
    return encoder.copies();
  }

  int reusedCodes() {
    return IntStream.range(0, ways.size())
        .filter(i -> ways.get(i) != Way.ENCODE)
        .map(i -> vectors.inputs().get(i).live())
        .sum();
  }

  /** A model that was made for this segment has been measured on it already. */
  Fit fit() {
    return model.trainedOn() == 0 || model.hasSegmentLists()
        ? model.fit()
        : encoder.fit(
            ModelTrainer.testVectors(vectors.source(), model.space().centering()), workers);
  }

  /** The codes of centered vectors whose ordinals run from {@code first}. */
  Batch make(Matrix centered, int first) throws IOException {
    if (ways.stream().allMatch(Way.ENCODE::equals)) {
      return packed(encoder.encode(centered, workers));
    }
    Batch batch = new Batch(centered.rows(), codeBytes);
    int[] inputOfRow = new int[centered.rows()];
    // One group more, for the rows to encode, whichever input they come from.
    int fresh = ways.size();
    for (int row = 0; row < inputOfRow.length; row++) {
      int input = vectors.inputOf(first + row);
      inputOfRow[row] = ways.get(input) == Way.ENCODE ? fresh : input;
    }
    Grouping groups = Grouping.of(inputOfRow, fresh + 1);
    for (int group = 0; group <= fresh; group++) {
      int[] rows = groups.members(group);
      if (rows.length > 0) {
        Batch part =
            group == fresh
                ? packed(encoder.encode(centered.select(rows), workers))
                : reused(group, centered, first, rows);
        for (int i = 0; i < rows.length; i++) {
          System.arraycopy(
              part.packedCodes, i * codeBytes, batch.packedCodes, rows[i] * codeBytes, codeBytes);
          batch.lists[rows[i]] = part.lists[i];
          batch.misfits[rows[i]] = part.misfits[i];
        }
      }
    }
    return batch;
  }

  private Batch reused(int inputIndex, Matrix centered, int first, int[] rows) throws IOException {
    Input input = vectors.inputs().get(inputIndex);
    StoredCodes codes = Objects.requireNonNull(input.codes());
    CodeLayout format = codes.model().codeLayout();
    Batch old = new Batch(rows.length, format.bytes());
    for (int i = 0; i < rows.length; i++) {
      int slot = codes.slot(vectors.origin(first + rows[i]) - input.base(), 0);
      old.misfits[i] = codes.coding().index().isOutlier(slot);
      old.lists[i] = codes.readCode(slot, old.packedCodes, i * format.bytes());
    }
    if (ways.get(inputIndex) == Way.COPY) {
      return old;
    }
    Codes kept = new Codes(rows.length, format.m());
    for (int i = 0; i < rows.length; i++) {
      format.read(old.packedCodes, i * format.bytes(), 1, kept, i);
    }
    return packed(encoder.extend(centered.select(rows), old.lists, kept, workers));
  }

  private Batch packed(Coded coded) {
    return new Batch(encoder.packedCodes(coded), coded.lists(), coded.misfits());
  }
}
