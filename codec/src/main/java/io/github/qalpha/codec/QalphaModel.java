package io.github.qalpha.codec;

import io.github.qalpha.codec.segment.FieldEntryFormat;
import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.codec.segment.SegmentFiles;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelTrainer;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.ByteBuffersDataInput;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersIndexInput;
import org.apache.lucene.store.ByteBuffersIndexOutput;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;

/**
 * Dictionaries, centroids and a rotation, trained once and given to {@link
 * QalphaVectorsFormat#of(QalphaModel)}. Segments then have codes from their first vector, and merge
 * by copying them. Each still carries the model, so an index never needs the file. Immutable.
 */
public final class QalphaModel {
  private static final String CODEC = "QalphaModel";
  private static final int FIRST_VERSION = 1;
  private static final int VERSION = 2;

  /** More than the largest model that the options allow. */
  private static final int MAX_BYTES = 1 << 28;

  private final Model model;

  private QalphaModel(Model model) {
    this.model = model;
  }

  Model model() {
    return model;
  }

  /**
   * Trains on a sample. The number of lists suits the sample's size unless {@code lists} is given.
   * For a byte field, pass the bytes' values as floats.
   *
   * @param sample read by index, so it may be a view of a file
   * @param options only those that shape the codes count; give the others to the format
   */
  public static QalphaModel train(
      List<float[]> sample, VectorSimilarityFunction similarity, QalphaOptions options) {
    VectorSource vectors = checked(sample);
    options.checkDimensions(vectors.dimensions());
    Recipe recipe = new Recipe(Options.parse(options.toString()), vectors.dimensions());
    return new QalphaModel(
        new ModelTrainer(vectors, recipe, Workers.SERIAL).train(Metrics.of(similarity, vectors)));
  }

  /**
   * An {@code rvq} model with {@code m} layers in all, whose first are this model's. Merges add the
   * new layers to this model's codes and keep their atoms. Plain {@code rvq} counts as 15 layers,
   * so 30 double its code.
   */
  public QalphaModel withLayers(int m, List<float[]> sample) {
    VectorSource vectors = checked(sample);
    if (vectors.dimensions() != dimensions()) {
      throw new IllegalArgumentException(
          "the sample has "
              + vectors.dimensions()
              + " dimensions and the model "
              + dimensions()
              + "; pass vectors like those it was trained on");
    }
    Options options = model.options().keeping(key -> key != Key.BYTES).with(Key.M, m);
    Recipe recipe = new Recipe(options, dimensions());
    if (!ModelTrainer.canGrow(model, m)) {
      throw new IllegalArgumentException(
          "cannot grow "
              + method()
              + " to m="
              + m
              + "; the model must be rvq and m larger, and without train=paper m(m-1)k² may be at most 2^26");
    }
    QalphaOptions.parse(options.toString()).checkDimensions(dimensions());
    return new QalphaModel(new ModelTrainer(vectors, recipe, Workers.SERIAL).extend(model));
  }

  private static VectorSource checked(List<float[]> sample) {
    if (sample.isEmpty()) {
      throw new IllegalArgumentException("the sample is empty; pass some thousands of vectors");
    }
    int dimensions = sample.get(0).length;
    for (int row = 0; row < sample.size(); row++) {
      float[] vector = sample.get(row);
      if (vector.length != dimensions) {
        throw new IllegalArgumentException(
            "sample vector "
                + row
                + " has "
                + vector.length
                + " dimensions and the first "
                + dimensions
                + "; pass vectors of one length");
      }
      for (float value : vector) {
        if (!Float.isFinite(value)) {
          throw new IllegalArgumentException(
              "sample vector " + row + " holds " + value + "; remove it");
        }
      }
    }
    return VectorSource.of(sample);
  }

  /**
   * Reads a file that {@link #save} wrote.
   *
   * @throws CorruptIndexException if it is damaged or no model
   */
  public static QalphaModel load(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString());
    }
  }

  /**
   * Reads, to the end of the stream, what {@link #write} wrote.
   *
   * @throws CorruptIndexException if it is damaged or no model
   */
  public static QalphaModel read(InputStream in) throws IOException {
    return read(in, "model stream");
  }

  private static QalphaModel read(InputStream in, String name) throws IOException {
    PushbackInputStream stream = new PushbackInputStream(in, Integer.BYTES);
    byte[] magic = stream.readNBytes(Integer.BYTES);
    if (magic.length < Integer.BYTES || ByteBuffer.wrap(magic).getInt() != CodecUtil.CODEC_MAGIC) {
      throw new CorruptIndexException("not a Qalpha model; write one with `qalpha train`", name);
    }
    stream.unread(magic);
    ByteBuffer bytes = ByteBuffer.wrap(stream.readNBytes(MAX_BYTES));
    try (IndexInput input =
        new ByteBuffersIndexInput(new ByteBuffersDataInput(List.of(bytes)), name)) {
      SegmentFiles.verify(input);
      CodecUtil.checkHeader(input, CODEC, FIRST_VERSION, VERSION);
      return new QalphaModel(SegmentFiles.parse(input, () -> FieldEntryFormat.readModel(input)));
    }
  }

  /** Writes the model to a file. If that fails, a file already there is left as it was. */
  public void save(Path file) throws IOException {
    Path partial = file.resolveSibling("." + file.getFileName() + "." + UUID.randomUUID() + ".tmp");
    try {
      try (OutputStream out = Files.newOutputStream(partial, StandardOpenOption.CREATE_NEW)) {
        write(out);
      }
      IOUtils.fsync(partial, false);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Writes the model to a stream, which stays open. */
  public void write(OutputStream out) throws IOException {
    ByteBuffersDataOutput bytes = new ByteBuffersDataOutput();
    try (IndexOutput output = new ByteBuffersIndexOutput(bytes, CODEC, CODEC)) {
      CodecUtil.writeHeader(output, CODEC, VERSION);
      FieldEntryFormat.writeModel(output, model);
      CodecUtil.writeFooter(output);
    }
    out.write(bytes.toArrayCopy());
  }

  /** The dimensions of the vectors that it codes. */
  public int dimensions() {
    return model.dimensions();
  }

  /** What training chose, as an option string. */
  public String method() {
    return model.describe();
  }

  /** The mean squared distance from held-out sample vectors to their decoded forms. */
  public double reconstructionError() {
    return model.fit().meanError() * Math.pow(model.space().centering().scale(), 2);
  }

  /** The {@link #reconstructionError} as a share of the sample's variance. */
  public double relativeError() {
    return model.fit().variance() == 0 ? 0 : model.fit().meanError() / model.fit().variance();
  }

  /**
   * Throws {@link IllegalArgumentException} if the model cannot serve such a field. A model for
   * cosines also serves inner products, of unit vectors.
   */
  public void checkFits(int dimensions, VectorSimilarityFunction similarity) {
    Metrics.checkFits(model, dimensions, similarity);
  }

  @Override
  public String toString() {
    return "QalphaModel(" + dimensions() + " dimensions, " + method() + ")";
  }
}
