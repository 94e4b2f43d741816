package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOUtils;

/** Positional reads that return every byte asked for. */
record BinaryFile(FileChannel channel, long size) implements Closeable {
  /** Small enough that a sparse sample of a huge file reads little of it. */
  static final int BLOCK_BYTES = 1 << 16;

  /** Opens a file and hands it to a format, closing it again if the format rejects it. */
  static Matrix open(Path path, IOFunction<BinaryFile, Matrix> format) throws IOException {
    FileChannel channel = FileChannel.open(path);
    try {
      return format.apply(new BinaryFile(channel, channel.size()));
    } catch (IOException | RuntimeException e) {
      IOUtils.closeWhileHandlingException(channel);
      throw e;
    }
  }

  /** The buffer is little-endian. */
  ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer, position + buffer.position()) < 0) {
        throw new Fault("the file shrank while it was being read; wait until it is complete");
      }
    }
    return buffer.flip();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
