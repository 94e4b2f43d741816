package io.github.qalpha.codec.raw;

import java.io.IOException;
import org.apache.lucene.codecs.lucene95.HasIndexSlice;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/**
 * A merge reads in order, but for its small samples and its trial searches. The system would read
 * far ahead of each of those vectors, so this asks for them singly. It serves one thread.
 */
public final class JumpPrefetcher {
  /** Linux reads so far ahead by default, so a nearer vector may be on its way already. */
  private static final int READ_AHEAD_BYTES = 128 << 10;

  private final Prefetcher prefetcher = new Prefetcher(System::nanoTime);
  private final @Nullable IndexInput vectors;
  private final int vectorBytes;
  private int last;

  public JumpPrefetcher(KnnVectorValues values) {
    this.vectorBytes = values.getVectorByteLength();
    IndexInput slice = values instanceof HasIndexSlice stored ? stored.getSlice() : null;
    // That of a quantized format may hold something else.
    this.vectors =
        slice != null && slice.length() == (long) values.size() * vectorBytes ? slice : null;
  }

  public void aboutToRead(int ordinal) throws IOException {
    IndexInput file = vectors;
    if (file != null && Math.abs((long) ordinal - last) * vectorBytes > READ_AHEAD_BYTES) {
      prefetcher.prefetch(file, () -> file, vectorBytes, new int[] {ordinal}, 1);
    }
    last = ordinal;
  }
}
