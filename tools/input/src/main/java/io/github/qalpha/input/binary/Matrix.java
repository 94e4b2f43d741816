package io.github.qalpha.input.binary;

import java.io.Closeable;
import java.io.IOException;

/** An open file whose rows can be read in any order. */
interface Matrix extends Closeable {
  long rows();

  int dimensions();

  /** How many adjacent rows cost little more to read than one. */
  int blockRows();

  float[][] read(long firstRow, int count) throws IOException;
}
