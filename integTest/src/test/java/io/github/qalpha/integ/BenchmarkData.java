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
