package io.github.qalpha.codec;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;

/** Counts the bytes that scans copy from the codes file. */
final class CountingDirectory extends FilterDirectory {
  private final AtomicLong count;

  CountingDirectory(AtomicLong count) {
    super(new ByteBuffersDirectory());
    this.count = count;
  }

  @Override
  public IndexInput openInput(String name, IOContext context) throws IOException {
    IndexInput input = super.openInput(name, context);
    return name.endsWith(".veq") ? counting(input) : input;
  }

  private IndexInput counting(IndexInput input) {
    return new FilterIndexInput("counting", input) {
      @Override
      public void readBytes(byte[] into, int offset, int length) throws IOException {
        count.addAndGet(length);
        super.readBytes(into, offset, length);
      }

      @Override
      public IndexInput clone() {
        return counting(input.clone());
      }
    };
  }
}
