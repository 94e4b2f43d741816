package io.github.qalpha.core.scan;

import java.io.IOException;

/** The bytes of a segment's codes, for one thread. */
public interface CodeStore {
  void read(long position, byte[] into, int length) throws IOException;
}
