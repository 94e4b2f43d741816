package io.github.qalpha.core.model;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.partition.MultiIndex;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.partition.SegmentLists;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.Rotation;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;

/** Writes a model as little-endian bytes. The layout is in {@code docs/file-format.md}. */
public final class ModelWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private ModelWriter() {}

  public static byte[] toBytes(Model model) {
    ModelWriter writer = new ModelWriter();
    byte[] options = model.options().toString().getBytes(US_ASCII);
    boolean twoFits = !model.fitWithoutLists().equals(Fit.UNMEASURED);
    writer.integers(twoFits ? Wire.VERSION_3 : Wire.VERSION_2, options.length);
    writer.out.writeBytes(options);
    writer.integers(model.trainedOn());
    writer.basis(model);
    writer.partition(model.space().partition());
    writer.quantizer(model.quantizer());
    writer.integers(model.norms().storage().bytes());
    writer.floats(model.norms().levels());
    writer.fit(model.fit());
    if (twoFits) {
      writer.fit(model.fitWithoutLists());
    }
    return writer.out.toByteArray();
  }

  /** The bytes that give the first {@code layers} atoms of a code their meaning. */
  static byte[] foundation(Model model, int layers) {
    ModelWriter writer = new ModelWriter();
    writer.basis(model);
    writer.partition(model.space().partition());
    writer.dictionaries(model.quantizer(), layers);
    return writer.out.toByteArray();
  }

  /** The bytes of all that a query's table depends on: center, basis and dictionaries. */
  public static byte[] quantizerBytes(Model model) {
    ModelWriter writer = new ModelWriter();
    writer.basis(model);
    writer.quantizer(model.quantizer());
    return writer.out.toByteArray();
  }

  private void fit(Fit fit) {
    floats(fit.meanError(), fit.medianError(), fit.highError(), fit.variance());
  }

  private void quantizer(Quantizer quantizer) {
    integers(
        quantizer.residual() ? 1 : 0,
        Wire.STYLES.indexOf(quantizer.style()),
        quantizer.m(),
        Integer.numberOfTrailingZeros(quantizer.k()),
        Integer.numberOfTrailingZeros(quantizer.p()));
    dictionaries(quantizer, quantizer.m());
    if (quantizer.style() != Quantizer.Style.SHARED_WEIGHT) {
      floats(quantizer.weights().values());
    }
  }

  private void basis(Model model) {
    CodeSpace space = model.space();
    long scale = Double.doubleToLongBits(space.centering().scale());
    integers(
        Wire.METRICS.indexOf(space.metric()),
        space.centering().dimensions(),
        (int) scale,
        (int) (scale >>> 32));
    floats(space.centering().center());
    if (space.rotation() instanceof HadamardRotation hadamard) {
      hadamard(hadamard, model.options().integer(Key.SEED, 0));
    } else if (space.rotation() instanceof Rotation.Dense dense) {
      integers(Wire.DENSE_ROTATION);
      rows(dense.basis());
    } else {
      integers(Wire.NO_ROTATION);
    }
  }

  private void partition(Partition partition) {
    if (partition instanceof MultiIndex pairs) {
      integers(Wire.MULTI_INDEX);
      lists(pairs.front());
      lists(pairs.back());
    } else {
      integers(Wire.INVERTED_FILE);
      // A segment stores its own lists beside its codes.
      lists(
          partition instanceof SegmentLists own
              ? InvertedFile.single(own.axes())
              : (InvertedFile) partition);
    }
  }

  private void hadamard(HadamardRotation rotation, int seed) {
    HadamardRotation seeded = HadamardRotation.random(rotation.axes(), new Random(seed));
    if (Arrays.equals(rotation.sources(), seeded.sources())) {
      integers(Wire.SEEDED_HADAMARD_ROTATION, seed);
    } else {
      integers(Wire.HADAMARD_ROTATION);
      integers(rotation.sources());
    }
  }

  private void lists(InvertedFile lists) {
    rows(lists.centroids());
    integers(lists.spreads().length);
    floats(lists.spreads());
  }

  private void dictionaries(Quantizer quantizer, int count) {
    for (int position = 0; position < count; position++) {
      floats(quantizer.atoms(position).values());
    }
  }

  private void rows(StoredRows rows) {
    if (rows instanceof StoredRows.Bytes bytes) {
      integers(rows.rows(), Wire.BYTE_ROWS);
      floats(bytes.scales());
      byte[] values = new byte[rows.rows() * rows.columns()];
      for (int row = 0, at = 0; row < rows.rows(); row++) {
        for (int column = 0; column < rows.columns(); column++) {
          values[at++] = (byte) bytes.tiles().get(row, column);
        }
      }
      byte[] packed = HuffmanBytes.pack(values);
      integers(packed.length);
      out.writeBytes(packed);
    } else {
      integers(rows.rows(), Wire.FLOAT_ROWS);
      floats(rows.toMatrix().values());
    }
  }

  private void integers(int... values) {
    byte[] bytes = new byte[Integer.BYTES * values.length];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().put(values);
    out.writeBytes(bytes);
  }

  private void floats(float... values) {
    PackedNumbers layout = PackedNumbers.fitting(values);
    out.write(layout.bits());
    out.write(layout.exponent());
    out.writeBytes(layout.pack(values));
  }
}
