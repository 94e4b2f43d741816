package io.github.qalpha.bench.peers;

import java.io.IOException;
import java.nio.file.Path;

/** One question that is put to each data set in turn. */
interface Part {
  /** So many queries show k=100 or a filter well enough, and keep the peers' sweeps short. */
  int FEW_QUERIES = 200;

  void measure(Lineup lineup) throws IOException;

  /** Adds to the report what was measured so far. */
  void report(Path markdown) throws IOException;
}
