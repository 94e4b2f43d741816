package io.github.qalpha.bench.data;

import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where each row of a set came from: its package, a real tenant, and its page, a real parent. */
public record Sources(int[] packages, int[] pages) {
  public static final String FILE = "source.ivecs";

  /** A record's length, package and page. */
  private static final int INTS = 3;

  /** Reads those of the first rows. */
  public static Sources read(Path set, int rows) throws IOException {
    Path file = set.resolve(FILE);
    byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    IntBuffer ints = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    if (ints.limit() / INTS < rows || ints.get(0) != INTS - 1) {
      throw new IOException(set + " needs a " + FILE + " with a package and a page for each row");
    }
    return new Sources(
        IntStream.range(0, rows).map(row -> ints.get(INTS * row + 1)).toArray(),
        IntStream.range(0, rows).map(row -> ints.get(INTS * row + 2)).toArray());
  }

  /** The largest package, and the one of median size. */
  public List<RowFilter> packageFilters() {
    Map<Integer, Integer> sizes = new TreeMap<>();
    IntStream.of(packages).forEach(number -> sizes.merge(number, 1, Integer::sum));
    List<Map.Entry<Integer, Integer>> rising =
        sizes.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList();
    return Stream.of(rising.getLast(), rising.get(rising.size() / 2))
        .distinct()
        .map(chosen -> filter(chosen.getKey(), 100.0 * chosen.getValue() / packages.length))
        .toList();
  }

  private RowFilter filter(int number, double percent) {
    String name = Text.format("package %d, %.1f%%", number, percent);
    return new RowFilter(name, row -> packages[row] == number);
  }

  /** The same vectors page by page, as the children of their pages. */
  public Workload nested(Workload flat) {
    List<Integer> order =
        IntStream.range(0, pages.length)
            .boxed()
            .sorted(Comparator.comparingInt(row -> pages[row]))
            .toList();
    List<float[]> base = new Computed(order.size(), row -> flat.base().get(order.get(row)));
    int[] parents = order.stream().mapToInt(row -> pages[row]).toArray();
    return new Workload(base, flat.queries(), flat.similarity(), parents);
  }
}
