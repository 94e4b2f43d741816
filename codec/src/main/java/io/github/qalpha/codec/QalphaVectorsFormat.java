package io.github.qalpha.codec;

import io.github.qalpha.codec.raw.LuceneVersion;
import io.github.qalpha.codec.segment.SegmentFiles;
import io.github.qalpha.codec.write.Configuration;
import io.github.qalpha.codec.write.QalphaVectorsWriter;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.options.Limits;
import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsFormat;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;

/**
 * Stores each vector as a few dozen bytes of quantized sparse code, in inverted lists, and searches
 * the codes with lookup tables. The best candidates are rescored from the raw vectors, which can
 * stay on disk. Segments take a model that is trained on the index's own vectors or, while they are
 * small, one that needs no training. Each carries its model and its options, so reading needs no
 * configuration.
 *
 * <p>A document whose field does not suit the options or the model is refused with an {@link
 * IllegalArgumentException}, and the writer stays usable. A merge never fails over options. On a
 * Lucene before 10.5 reading and writing throw {@link IllegalStateException}.
 *
 * <h2>Files</h2>
 *
 * <p>Each begins with an index header and ends with a checksum footer. {@code docs/file-format.md}
 * gives the layout field by field.
 *
 * <ul>
 *   <li>{@code .vemq}: for each field its options, model, list sizes and calibration; read to the
 *       heap when the segment opens.
 *   <li>{@code .veq}: the codes, the vector that each belongs to, and the centroids; read off heap.
 *   <li>{@code .vemf}, {@code .vec}: the raw vectors, in {@link Lucene99FlatVectorsFormat}. With
 *       the <b>lossy</b> {@code raw=bfloat16} and {@code raw=int8} each is stored there as a vector
 *       of bytes.
 * </ul>
 */
public final class QalphaVectorsFormat extends KnnVectorsFormat {
  /** The name by which segments refer to this format. */
  public static final String NAME = "QalphaVectorsFormat";

  private final Configuration configuration;

  /** Chooses everything from the data. */
  public QalphaVectorsFormat() {
    this(QalphaOptions.AUTO);
  }

  /** Trains with these options. */
  public QalphaVectorsFormat(QalphaOptions options) {
    this(Configuration.training(options));
  }

  private QalphaVectorsFormat(Configuration configuration) {
    super(NAME);
    this.configuration = configuration;
  }

  /** A format from an option string, such as {@code rvq,m=8,p=256}. */
  public static QalphaVectorsFormat of(String options) {
    return of(QalphaOptions.parse(options));
  }

  /** A format that trains with these options. */
  public static QalphaVectorsFormat of(QalphaOptions options) {
    return new QalphaVectorsFormat(options);
  }

  /** A format that codes every segment, however small, with this model. */
  public static QalphaVectorsFormat of(QalphaModel model) {
    return of(model, QalphaOptions.AUTO);
  }

  /**
   * A format that codes every segment with this model.
   *
   * @param options how to search and store; {@code raw=off} is <b>lossy</b> and keeps only codes
   */
  public static QalphaVectorsFormat of(QalphaModel model, QalphaOptions options) {
    return of(model, options.toString());
  }

  /** As {@link #of(QalphaModel, QalphaOptions)}, from an option string such as {@code raw=off}. */
  public static QalphaVectorsFormat of(QalphaModel model, String options) {
    return new QalphaVectorsFormat(Configuration.pretrained(model.model(), options));
  }

  /** The version of the segments that this release writes. It reads all earlier ones too. */
  public static int formatVersion() {
    return SegmentFiles.CURRENT_VERSION;
  }

  /** The kernels that this JVM runs: {@code scalar}, or for example {@code Panama, 256-bit}. */
  public static String kernels() {
    return Kernels.BEST.name();
  }

  @Override
  public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
    LuceneVersion.check();
    return new QalphaVectorsWriter(state, configuration);
  }

  @Override
  public KnnVectorsReader fieldsReader(SegmentReadState state) throws IOException {
    LuceneVersion.check();
    return new QalphaVectorsReader(state);
  }

  @Override
  public int getMaxDimensions(String fieldName) {
    // Asked before a field is first written, where a refusal costs one document and not the writer.
    LuceneVersion.check();
    return Limits.MAX_DIMENSIONS;
  }

  @Override
  public String toString() {
    return NAME + "(" + configuration + ")";
  }
}
