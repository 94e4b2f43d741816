package io.github.qalpha.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Definitions from Princeton's WordNet 3.0, embedded with sentence-transformers' all-MiniLM-L6-v2.
 *
 * @param words each definition's headword
 * @param vectors each definition's embedding, of unit length, in random order
 */
public record WordNetSample(List<String> words, List<float[]> vectors) {
  public static final int DIMENSIONS = 384;

  /** Reads all 20,000 rows. */
  public static WordNetSample load() {
    byte[] rows = resource("vectors.i8");
    return new WordNetSample(
        new String(resource("words.txt"), UTF_8).lines().toList(),
        IntStream.range(0, rows.length / DIMENSIONS).mapToObj(i -> unitRow(rows, i)).toList());
  }

  private static float[] unitRow(byte[] rows, int row) {
    float[] vector = new float[DIMENSIONS];
    double squares = 0;
    for (int d = 0; d < DIMENSIONS; d++) {
      vector[d] = rows[row * DIMENSIONS + d];
      squares += vector[d] * vector[d];
    }
    float length = (float) Math.sqrt(squares);
    for (int d = 0; d < DIMENSIONS; d++) {
      vector[d] /= length;
    }
    return vector;
  }

  private static byte[] resource(String name) {
    try (InputStream in = WordNetSample.class.getResourceAsStream(name)) {
      return Objects.requireNonNull(in, name).readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
