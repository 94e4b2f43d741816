package io.github.qalpha.codec;

import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.sample.WordNetSample;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Real vectors for tests: the WordNet sample, cut to fewer dimensions where that is quicker. */
final class Vectors {
  private static final List<float[]> SAMPLE = WordNetSample.load().vectors();
  private static final int QUERIES = 100;

  private Vectors() {}

  static List<float[]> documents(int count, int dimensions) {
    return cut(SAMPLE.subList(QUERIES, QUERIES + count), dimensions);
  }

  /** None of these is among the documents. */
  static List<float[]> queries(int dimensions) {
    return cut(SAMPLE.subList(0, QUERIES), dimensions);
  }

  /**
   * Beyond the sample's dimensions it goes round again, in strides, so components repeat unevenly.
   */
  private static List<float[]> cut(List<float[]> rows, int dimensions) {
    return map(
        rows,
        row -> {
          float[] vector = new float[dimensions];
          for (int d = 0; d < dimensions; d++) {
            vector[d] = row[(d + d / row.length * (d % 7)) % row.length] + 1e-4f;
          }
          // Lucene's l2normalize rounds by the SIMD width, and golden indexes need the same bits.
          double length =
              Math.sqrt(closeness(VectorSimilarityFunction.DOT_PRODUCT, vector, vector));
          return affine(vector, 1 / length, 0);
        });
  }

  static List<float[]> map(List<float[]> vectors, UnaryOperator<float[]> change) {
    return vectors.stream().map(change).collect(Collectors.toCollection(ArrayList::new));
  }

  static float[] affine(float[] vector, double factor, double shift) {
    float[] changed = new float[vector.length];
    for (int d = 0; d < vector.length; d++) {
      changed[d] = (float) (vector[d] * factor + shift);
    }
    return changed;
  }

  static float[] jittered(float[] vector, double deviation, Random random) {
    float[] changed = vector.clone();
    for (int d = 0; d < vector.length; d++) {
      changed[d] += (float) (deviation * random.nextGaussian());
    }
    return changed;
  }

  static List<float[]> joined(List<float[]> first, List<float[]> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** Byte values, as floats. */
  static List<float[]> wholeNumbers(List<float[]> vectors) {
    return map(vectors, vector -> Floats.of(Floats.round(affine(vector, 250, 0), false)));
  }

  /** Orders vectors as the similarity does, but in doubles, which neither tie nor overflow. */
  static double closeness(VectorSimilarityFunction similarity, float[] query, float[] vector) {
    double dot = 0;
    double squaredNorm = 0;
    double squaredDistance = 0;
    for (int d = 0; d < query.length; d++) {
      double difference = (double) query[d] - vector[d];
      dot += (double) query[d] * vector[d];
      squaredNorm += (double) vector[d] * vector[d];
      squaredDistance += difference * difference;
    }
    return switch (similarity) {
      case EUCLIDEAN -> -squaredDistance;
      case COSINE -> dot / Math.sqrt(squaredNorm);
      case DOT_PRODUCT, MAXIMUM_INNER_PRODUCT -> dot;
    };
  }
}
