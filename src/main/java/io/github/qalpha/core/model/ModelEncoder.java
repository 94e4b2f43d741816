package io.github.qalpha.core.model;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.partition.SegmentLists;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Encoder;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.ResidualEncoder;
import io.github.qalpha.core.transform.Metric;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Codes centered vectors with a model. Safe for many threads; it may hold much memory. */
public final class ModelEncoder {
  private final Model model;
  private final UnaryOperator<Matrix> rotation;
  private final Function<Matrix, int[]> assigner;
  private final Encoder encoder;
  private final int copies;

  public ModelEncoder(Model model) {
    this(model, 1);
  }

  /** Codes each vector in up to so many lists. Only a segment's own lists take more than one. */
  public ModelEncoder(Model model, int copies) {
    this.model = model;
    this.copies = model.hasSegmentLists() ? Math.min(copies, model.lists()) : 1;
    this.rotation = model.space().rotation().forBatches();
    this.assigner =
        model.space().partition() instanceof SegmentLists own
            ? own.assigner(this.copies)
            : model.space().partition().assigner();
    this.encoder = model.quantizer().unpacked().encoder();
  }

  /**
   * Coded vectors, each with its copies in a row: their list, code, norm term and squared error.
   *
   * @param misfits whether each {@link Fit#losesTooMuch}
   */
  public record Coded(
      int[] lists, Codes codes, float[] normTerms, float[] errors, boolean[] misfits) {}

  public int copies() {
    return copies;
  }

  public Coded encode(Matrix centered, Workers workers) {
    Matrix rotated = Matrix.zeros(centered.rows(), model.quantizer().dimensions());
    int[] lists = new int[centered.rows() * copies];
    workers.forEachChunk(
        centered.rows(),
        1024,
        (from, to) -> {
          Matrix part = rotation.apply(centered.rows(from, to));
          System.arraycopy(
              part.values(), 0, rotated.values(), rotated.start(from), part.values().length);
          System.arraycopy(assigner.apply(part), 0, lists, from * copies, (to - from) * copies);
        });
    Matrix repeated = repeated(rotated);
    Matrix residuals = model.space().residuals(repeated.copy(), lists);
    return measured(centered, repeated, residuals, lists, encoder.encodeAll(residuals, workers));
  }

  private Matrix repeated(Matrix vectors) {
    return copies == 1
        ? vectors
        : vectors.select(
            IntStream.range(0, vectors.rows() * copies).map(i -> i / copies).toArray());
  }

  /** Adds this model's further layers to codes of the model that it {@link Model#continues}. */
  public Coded extend(Matrix centered, int[] lists, Codes kept, Workers workers) {
    Matrix rotated = rotation.apply(centered);
    Matrix residuals = model.space().residuals(rotated.copy(), lists);
    Codes codes = ((ResidualEncoder) encoder).extendAll(residuals, kept, workers);
    return measured(centered, rotated, residuals, lists, codes);
  }

  private Coded measured(
      Matrix centered, Matrix rotated, Matrix residuals, int[] lists, Codes codes) {
    Quantizer quantizer = encoder.quantizer();
    Matrix decoded = quantizer.decode(codes);
    boolean truncated = rotated.columns() < centered.columns();
    float[] mean = model.space().meanDirection();
    int count = lists.length;
    Coded coded = new Coded(lists, codes, new float[count], new float[count], new boolean[count]);
    for (int row = 0; row < lists.length; row++) {
      float alongMean =
          Kernels.BEST.dot(mean, 0, residuals.values(), residuals.start(row), mean.length);
      float lost =
          truncated
              ? Math.max(0, centered.squaredNorm(row / copies) - rotated.squaredNorm(row))
              : 0;
      // Each row of the two becomes its centroid and its error.
      rotated.addScaled(row, -1, residuals, row);
      residuals.addScaled(row, -1, decoded, row);
      coded.errors[row] = residuals.squaredNorm(row) + lost;
      coded.misfits[row] = model.fit().losesTooMuch(lost);
      // Without what it lost, a misfit would seem near to every ordinary query.
      float unseen = coded.misfits[row] ? lost : 0;
      coded.normTerms[row] =
          model.space().metric() == Metric.INNER_PRODUCT
              ? alongMean
              : decoded.squaredNorm(row) + 2 * decoded.dot(row, rotated, row) + unseen;
    }
    return coded;
  }

  /** The packed codes, one after another. */
  public byte[] packedCodes(Coded coded) {
    CodeLayout format = model.codeLayout();
    byte[] packedCodes = new byte[coded.lists.length * format.bytes()];
    for (int row = 0; row < coded.lists.length; row++) {
      format.write(coded.codes, row, coded.normTerms[row], packedCodes, row * format.bytes());
    }
    return packedCodes;
  }

  /** Measures the model on some centered vectors. */
  public Fit fit(Matrix centered, Workers workers) {
    return Fit.of(encode(centered, workers).errors(), centered.meanSquaredNorm());
  }
}
