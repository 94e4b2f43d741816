package io.github.qalpha.core.model;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.qalpha.core.kernel.ByteTiles;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.partition.InvertedFile;
import io.github.qalpha.core.partition.MultiIndex;
import io.github.qalpha.core.partition.Partition;
import io.github.qalpha.core.quantizer.AtomProducts;
import io.github.qalpha.core.quantizer.Dictionary;
import io.github.qalpha.core.quantizer.Quantizer;
import io.github.qalpha.core.quantizer.Quantizer.Style;
import io.github.qalpha.core.quantizer.StackedDictionaries;
import io.github.qalpha.core.transform.Centering;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.Metric;
import io.github.qalpha.core.transform.Rotation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Reads what {@link ModelWriter} wrote. It trusts no count before checking the bytes are there. */
public final class ModelReader {
  private final ByteBuffer in;

  /** Version 1 stores plain floats and bytes, which version 2 packs. */
  private final boolean packed;

  private final boolean twoFits;

  private ModelReader(byte[] bytes) {
    in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int version = bytes.length >= Integer.BYTES ? in.getInt(0) : 0;
    twoFits = version == Wire.VERSION_3;
    packed = twoFits || version == Wire.VERSION_2;
    in.position(packed ? Integer.BYTES : 0);
  }

  /** Throws {@link IllegalArgumentException} if the bytes are not a model. */
  public static Model fromBytes(byte[] bytes) {
    ModelReader reader = new ModelReader(bytes);
    Options options =
        Options.parse(new String(reader.bytes(reader.integer("option length", 1, 1024)), US_ASCII));
    int trainedOn = reader.integer("training size", 0, Integer.MAX_VALUE);
    CodeSpace space = reader.space();
    Quantizer quantizer = reader.quantizer(space.rotation().axes());
    Norms norms = reader.norms();
    Fit fit = reader.fit();
    Fit fitWithoutLists = reader.twoFits ? reader.fit() : Fit.UNMEASURED;
    require(!reader.in.hasRemaining(), "bytes follow the model");
    return new Model(options, trainedOn, space, quantizer, norms, fit, fitWithoutLists);
  }

  private Fit fit() {
    float[] fit = floats(4);
    return new Fit(fit[0], fit[1], fit[2], fit[3]);
  }

  private CodeSpace space() {
    Metric metric = choice("metric", Wire.METRICS);
    int dimensions = integer("dimensions", 1, Limits.MAX_DIMENSIONS);
    double scale = take(Double.BYTES).getDouble();
    require(scale > 1e-100 && scale < 1e100, "the scale is " + scale);
    Centering centering = new Centering(metric, floats(dimensions), scale);
    Rotation rotation = rotation(dimensions);
    return new CodeSpace(centering, rotation, partition(rotation.axes()));
  }

  private Rotation rotation(int dimensions) {
    return switch (integer("rotation", Wire.NO_ROTATION, Wire.SEEDED_HADAMARD_ROTATION)) {
      case Wire.HADAMARD_ROTATION -> {
        int[] sources = new int[HadamardRotation.ROUNDS * dimensions];
        Arrays.setAll(sources, i -> integer("rotation source", 0, 2 * dimensions - 1));
        yield new HadamardRotation(dimensions, sources);
      }
      case Wire.SEEDED_HADAMARD_ROTATION ->
          HadamardRotation.random(dimensions, new Random(integer("seed", 0, Integer.MAX_VALUE)));
      case Wire.DENSE_ROTATION -> new Rotation.Dense(rows(dimensions, dimensions));
      default -> new Rotation.Identity(dimensions);
    };
  }

  private Partition partition(int axes) {
    if (integer("partition", Wire.INVERTED_FILE, Wire.MULTI_INDEX) == Wire.INVERTED_FILE) {
      return lists(1 << 18, axes);
    }
    return new MultiIndex(lists(2048, axes / 2), lists(2048, axes - axes / 2));
  }

  private InvertedFile lists(int maxLists, int columns) {
    StoredRows centroids = rows(maxLists, columns);
    int spreads = integer("spread count", 0, centroids.rows());
    require(spreads == 0 || spreads == centroids.rows(), "only some lists have a spread");
    return new InvertedFile(centroids, floats(spreads));
  }

  private Quantizer quantizer(int axes) {
    boolean residual = integer("structure", 0, 1) == 1;
    Style style = choice("style", Wire.STYLES);
    boolean shared = style == Style.SHARED_WEIGHT;
    int maxLayers = shared ? Limits.MAX_SHARED_LAYERS : Limits.MAX_LAYERS;
    int m = integer("m", 1, residual ? maxLayers : Math.min(axes, 1024));
    int k = 1 << integer("atom bits", 1, 12);
    int p = 1 << integer("codeword bits", 0, 16);
    require(
        !shared || (p == 256 && (!residual || k == 16)),
        "a shared weight does not suit this quantizer");
    require(
        !residual || style == Style.PAPER || AtomProducts.fit(m, k),
        "too many atoms for a beam search");
    List<Dictionary> dictionaries = new ArrayList<>();
    for (int position = 0; position < m; position++) {
      int from = residual ? 0 : Dictionary.subspaceStart(position, m, axes);
      int to = residual ? axes : Dictionary.subspaceStart(position + 1, m, axes);
      dictionaries.add(new Dictionary(from, matrix(k, to - from)));
    }
    return new Quantizer(
        residual,
        style,
        residual && shared ? new StackedDictionaries(dictionaries) : dictionaries,
        shared ? Quantizer.sharedWeights() : matrix(p, m));
  }

  private Norms norms() {
    int bytes = integer("norm bytes", 0, 3);
    NormStorage storage =
        Arrays.stream(NormStorage.values())
            .filter(candidate -> candidate.bytes() == bytes)
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("no norm takes " + bytes + " bytes"));
    return new Norms(storage, floats(storage == NormStorage.BYTE ? Norms.LEVELS : 0));
  }

  private StoredRows rows(int maxRows, int columns) {
    int rows = integer("row count", 1, maxRows);
    if (integer("row type", Wire.FLOAT_ROWS, Wire.BYTE_ROWS) == Wire.FLOAT_ROWS) {
      return new StoredRows.Floats(matrix(rows, columns));
    }
    return new StoredRows.Bytes(
        floats(rows), ByteTiles.of(signedBytes((long) rows * columns), rows, columns));
  }

  private Matrix matrix(int rows, int columns) {
    return new Matrix(rows, columns, floats((long) rows * columns));
  }

  private <T> T choice(String what, List<T> choices) {
    return choices.get(integer(what, 0, choices.size() - 1));
  }

  private int integer(String what, int min, int max) {
    int value = take(Integer.BYTES).getInt();
    if (value < min || value > max) {
      throw new IllegalArgumentException(what + " is " + value + ", outside " + min + " to " + max);
    }
    return value;
  }

  private float[] floats(long count) {
    PackedNumbers layout =
        packed ? new PackedNumbers(take(1).get(), take(1).get()) : PackedNumbers.FLOATS;
    require(layout.bits() >= 1 && layout.bits() <= Float.SIZE, "numbers take 1 to 32 bits");
    float[] values = layout.unpack(take(layout.bytes(count)), (int) count);
    for (float value : values) {
      require(Float.isFinite(value), "a number is not finite");
    }
    return values;
  }

  private byte[] signedBytes(long count) {
    return packed
        ? HuffmanBytes.unpack(take(integer("packed length", 1, Integer.MAX_VALUE)), count)
        : bytes(count);
  }

  private byte[] bytes(long count) {
    ByteBuffer source = take(count);
    byte[] values = new byte[(int) count];
    source.get(values);
    return values;
  }

  private ByteBuffer take(long count) {
    require(count <= in.remaining(), "the model ends too soon");
    ByteBuffer part = in.slice(in.position(), (int) count).order(in.order());
    in.position(in.position() + (int) count);
    return part;
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
