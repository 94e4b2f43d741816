package io.github.qalpha.integ;

import io.github.qalpha.sample.WordNetSample;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.util.VectorUtil;

/** The WordNet sample, split into documents and queries. A document's id is its row. */
final class Vectors {
  private static final WordNetSample SAMPLE = WordNetSample.load();
  private static final int QUERY_COUNT = 100;

  private static final List<String> WORDS = SAMPLE.words();
  static final List<float[]> ROWS = SAMPLE.vectors().subList(0, WORDS.size() - QUERY_COUNT);
  static final List<float[]> QUERIES = SAMPLE.vectors().subList(ROWS.size(), WORDS.size());

  private Vectors() {}

  /** Elasticsearch's compact JSON form of a float vector. */
  static String json(float[] vector) {
    ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES);
    bytes.asFloatBuffer().put(vector);
    return "'" + Base64.getEncoder().encodeToString(bytes.array()) + "'";
  }

  /** A document with the vector {@code v}, the text {@code word} and the number {@code row}. */
  static String document(int row) {
    return "{'v':%s,'word':'%s','row':%d}".formatted(json(ROWS.get(row)), word(row), row);
  }

  static String word(int row) {
    return WORDS.get(row).replaceAll("[^A-Za-z0-9]", " ");
  }

  /** The ten nearest of the accepted rows, by brute force. */
  static List<Integer> nearest(float[] query, IntPredicate accepted) {
    record Scored(int row, float score) {}
    return IntStream.range(0, ROWS.size())
        .filter(accepted)
        .mapToObj(row -> new Scored(row, VectorUtil.dotProduct(query, ROWS.get(row))))
        .sorted(Comparator.comparingDouble(Scored::score).reversed())
        .limit(10)
        .map(Scored::row)
        .toList();
  }
}
