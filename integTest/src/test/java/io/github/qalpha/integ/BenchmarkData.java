package io.github.qalpha.integ;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.util.VectorUtil;

/** Unit vectors in the TEXMEX layout, from the folder that {@code -Dnode.benchmark} names. */
record BenchmarkData(List<float[]> base, List<float[]> queries, List<int[]> truth) {
  static BenchmarkData load() throws IOException {
    Path folder = Cluster.PROJECT.resolve(System.getProperty("node.benchmark"));
    return new BenchmarkData(
        rows(folder.resolve("base.fvecs"), BenchmarkData::floats),
        rows(folder.resolve("query.fvecs"), BenchmarkData::floats),
        rows(folder.resolve("truth.ivecs"), BenchmarkData::ints));
  }

  private static <T> List<T> rows(Path path, Function<ByteBuffer, T> decode) throws IOException {
    ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(path)).order(ByteOrder.LITTLE_ENDIAN);
    List<T> rows = new ArrayList<>();
    while (file.hasRemaining()) {
      int bytes = file.getInt() * Integer.BYTES;
      rows.add(decode.apply(file.slice(file.position(), bytes).order(ByteOrder.LITTLE_ENDIAN)));
      file.position(file.position() + bytes);
    }
    return rows;
  }

  private static float[] floats(ByteBuffer row) {
    float[] values = new float[row.remaining() / Float.BYTES];
    row.asFloatBuffer().get(values);
    return values;
  }

  private static int[] ints(ByteBuffer row) {
    int[] values = new int[row.remaining() / Integer.BYTES];
    row.asIntBuffer().get(values);
    return values;
  }

  /** The first rows alone, with their true neighbours found by brute force. */
  BenchmarkData first(int count) {
    if (count >= base.size()) {
      return this;
    }
    List<float[]> rows = base.subList(0, count);
    return new BenchmarkData(
        rows, queries, queries.stream().map(query -> nearest(query, rows)).toList());
  }

  private static int[] nearest(float[] query, List<float[]> rows) {
    TopKnnCollector best = new TopKnnCollector(10, Integer.MAX_VALUE);
    for (int row = 0; row < rows.size(); row++) {
      best.collect(row, VectorUtil.dotProduct(query, rows.get(row)));
    }
    return Arrays.stream(best.topDocs().scoreDocs).mapToInt(hit -> hit.doc).toArray();
  }

  String defaultField() {
    return "'v':{'type':'dense_vector','dims':%d}".formatted(base.getFirst().length);
  }

  String field(String indexType) {
    return "'v':{'type':'dense_vector','dims':%d,'index_options':{'type':'%s'}}"
        .formatted(base.getFirst().length, indexType);
  }

  String document(int row) {
    return "{'v':%s,'row':%d}".formatted(Vectors.json(base.get(row)), row);
  }

  double recall(Index index, Function<float[], String> request) {
    long found = 0;
    for (int q = 0; q < queries.size(); q++) {
      Map<Integer, Float> hits = index.hits(request.apply(queries.get(q)));
      found += Arrays.stream(truth.get(q), 0, 10).filter(hits::containsKey).count();
    }
    return found / (10.0 * queries.size());
  }
}
