package io.github.qalpha.input.source;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.lucene.util.IOUtils;

/** What a reader has opened, to be closed together even if the reader fails half way. */
public final class Resources implements Closeable {
  private final Deque<Closeable> open = new ArrayDeque<>();

  public <T extends Closeable> T add(T resource) {
    open.push(resource);
    return resource;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(open);
  }
}
