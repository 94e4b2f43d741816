package io.github.qalpha.input;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;

/** A temporary folder that is removed on closing, and on Ctrl-C. */
public final class ScratchFolder implements Closeable {
  private final Path path;
  private final Thread onInterrupt = new Thread(this::removeQuietly);

  public ScratchFolder() throws IOException {
    path = Files.createTempDirectory("qalpha-");
    Runtime.getRuntime().addShutdownHook(onInterrupt);
  }

  public Path path() {
    return path;
  }

  private void removeQuietly() {
    // The main thread runs on during shutdown, and may add a file behind the first attempt.
    for (int attempt = 0; attempt < 3 && Files.exists(path); attempt++) {
      IOUtils.closeWhileHandlingException(() -> IOUtils.rm(path));
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.rm(path);
    try {
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
    } catch (IllegalStateException shuttingDown) {
      // The hook has started, and finds nothing left to remove.
    }
  }
}
