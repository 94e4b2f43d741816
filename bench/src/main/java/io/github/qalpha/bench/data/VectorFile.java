package io.github.qalpha.bench.data;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.RandomAccess;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;

/** The rows of a TEXMEX {@code fvecs}, {@code bvecs} or {@code ivecs} file, read on demand. */
final class VectorFile extends AbstractList<float[]> implements RandomAccess {
  private final IndexInput input;
  private final int dimensions;
  private final int componentBytes;

  VectorFile(Path path) throws IOException {
    Path file = path.toAbsolutePath();
    String name = file.getFileName().toString();
    try (MMapDirectory folder = new MMapDirectory(file.getParent())) {
      input = folder.openInput(name, IOContext.DEFAULT);
    }
    componentBytes = name.endsWith(".bvecs") ? 1 : 4;
    dimensions = input.length() < 4 ? 0 : input.readInt();
    if (dimensions < 1 || input.length() % rowBytes() != 0) {
      throw new IOException(file + " is not a whole TEXMEX file; download or write it again");
    }
  }

  private long rowBytes() {
    return 4 + (long) dimensions * componentBytes;
  }

  @Override
  public int size() {
    return Math.toIntExact(input.length() / rowBytes());
  }

  @Override
  public synchronized float[] get(int row) {
    try {
      input.seek(row * rowBytes() + 4);
      float[] vector = new float[dimensions];
      if (componentBytes == 4) {
        input.readFloats(vector, 0, dimensions);
      } else {
        for (int d = 0; d < dimensions; d++) {
          vector[d] = Byte.toUnsignedInt(input.readByte());
        }
      }
      return vector;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  synchronized int[] ints(int row) throws IOException {
    input.seek(row * rowBytes() + 4);
    int[] values = new int[dimensions];
    input.readInts(values, 0, dimensions);
    return values;
  }
}
