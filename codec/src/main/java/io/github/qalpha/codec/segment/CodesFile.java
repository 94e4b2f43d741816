package io.github.qalpha.codec.segment;

import io.github.qalpha.core.math.StoredBytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.RandomAccessInput;

/**
 * A segment's open codes file, shared by all threads.
 *
 * @param mapped whether reading one byte is a mere load
 */
public record CodesFile(IndexInput input, boolean mapped) {
  public static CodesFile of(IndexInput input) throws IOException {
    return new CodesFile(input, input.slice("first byte", 0, 1).isLoaded().isPresent());
  }

  /** One thread's reader of the bytes from {@code start}. */
  StoredBytes from(long start) {
    return new View(input.clone(), mapped, start);
  }

  private static final class View implements StoredBytes {
    /** A processor fetches so many bytes at a time. */
    private static final int CACHE_LINE = 64;

    private final IndexInput file;
    private final boolean mapped;
    private final long start;

    /** Keeps the compiler from dropping the loads. */
    @SuppressWarnings("unused")
    private int touched;

    View(IndexInput file, boolean mapped, long start) {
      this.file = file;
      this.mapped = mapped;
      this.start = start;
    }

    @Override
    public void read(long position, byte[] into, int length) {
      try {
        file.seek(start + position);
        file.readBytes(into, 0, length);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void touch(long position, int length) {
      if (mapped && file instanceof RandomAccessInput bytes) {
        try {
          long first = start + position;
          int sum = bytes.readByte(first + length - 1);
          for (int offset = 0; offset < length; offset += CACHE_LINE) {
            sum += bytes.readByte(first + offset);
          }
          touched += sum;
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }
}
