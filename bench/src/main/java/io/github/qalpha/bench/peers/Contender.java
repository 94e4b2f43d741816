package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.DataSet;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A vector index that can be built in a folder and searched for 10 neighbours. */
interface Contender {
  int K = 10;

  String name();

  /** Builds one segment, or with {@code live} whatever default flushes and merges leave. */
  void build(DataSet data, Path folder, boolean live) throws IOException;

  Index open(DataSet data, Path folder) throws IOException;

  /** The bytes of the vector files in {@code folder}, raw floats included. */
  long vectorBytes(Path folder) throws IOException;

  /** An open index. */
  interface Index extends Closeable {
    /** Ladders of settings; along each, recall and cost rise. */
    List<List<Setting>> ladders();

    /** The base row of a hit. */
    int row(int hit) throws IOException;
  }

  /** One way to search an index. */
  record Setting(String label, Search search) {}

  /** Finds the hits for one query. */
  interface Search {
    int[] hits(float[] query, RowFilter filter) throws IOException;
  }
}
