package io.github.qalpha.core.search;

import java.io.IOException;

/** The bytes of a segment's records, for one thread. */
public interface RecordStore {
  void read(long position, byte[] into, int length) throws IOException;
}
