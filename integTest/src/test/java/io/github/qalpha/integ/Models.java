package io.github.qalpha.integ;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Model files for the sample. */
final class Models {
  private Models() {}

  static byte[] train(String options) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    QalphaModel.train(
            Vectors.ROWS.subList(10_000, 12_000),
            VectorSimilarityFunction.COSINE,
            QalphaOptions.parse(options))
        .write(file);
    return file.toByteArray();
  }
}
