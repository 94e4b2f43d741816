package io.github.qalpha.integ;

import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.core.QalphaOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Model files for the sample. */
final class Models {
  private static final List<float[]> SAMPLE = Vectors.ROWS.subList(10_000, 12_000);

  private Models() {}

  static byte[] train(String options) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    QalphaModel.train(SAMPLE, VectorSimilarityFunction.COSINE, QalphaOptions.parse(options))
        .write(file);
    return file.toByteArray();
  }

  /** The same, by the code of another release, whose jars are in a folder. */
  static byte[] trainWith(Path jars, String options)
      throws IOException, ReflectiveOperationException {
    List<URL> path = new ArrayList<>();
    path.add(VectorSimilarityFunction.class.getProtectionDomain().getCodeSource().getLocation());
    try (DirectoryStream<Path> found = Files.newDirectoryStream(jars, "*.jar")) {
      for (Path jar : found) {
        path.add(jar.toUri().toURL());
      }
    }
    try (URLClassLoader release =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Class<?> modelType = release.loadClass(QalphaModel.class.getName());
      Class<?> optionsType = release.loadClass(QalphaOptions.class.getName());
      Class<?> similarityType = release.loadClass(VectorSimilarityFunction.class.getName());
      Object model =
          modelType
              .getMethod("train", List.class, similarityType, optionsType)
              .invoke(
                  null,
                  SAMPLE,
                  similarityType.getField("COSINE").get(null),
                  optionsType.getMethod("parse", String.class).invoke(null, options));
      ByteArrayOutputStream file = new ByteArrayOutputStream();
      modelType.getMethod("write", OutputStream.class).invoke(model, file);
      return file.toByteArray();
    }
  }
}
