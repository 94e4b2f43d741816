package io.github.qalpha.input;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;

/** A list of vectors in a mapped temporary file, which may outgrow the heap. Not thread-safe. */
public final class VectorStore extends AbstractList<float[]> implements RandomAccess, Closeable {
  private static final String FILE = "vectors";

  private final ScratchFolder folder;
  private final IndexInput input;
  private final int dimensions;

  private VectorStore(ScratchFolder folder, IndexInput input, int dimensions) {
    this.folder = folder;
    this.input = input;
    this.dimensions = dimensions;
  }

  /** Stores every vector that {@code source} passes to its argument. */
  public static VectorStore of(int dimensions, IOConsumer<IOConsumer<float[]>> source)
      throws IOException {
    ScratchFolder folder = new ScratchFolder();
    try (Directory directory = new MMapDirectory(folder.path())) {
      try (IndexOutput output = directory.createOutput(FILE, IOContext.DEFAULT)) {
        source.accept(
            vector -> {
              for (float value : vector) {
                output.writeInt(Float.floatToRawIntBits(value));
              }
            });
      }
      return new VectorStore(folder, directory.openInput(FILE, IOContext.DEFAULT), dimensions);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeWhileHandlingException(folder);
      throw e;
    }
  }

  @Override
  public int size() {
    return (int) (input.length() / Float.BYTES / dimensions);
  }

  @Override
  public float[] get(int id) {
    float[] vector = new float[dimensions];
    try {
      input.seek((long) Objects.checkIndex(id, size()) * dimensions * Float.BYTES);
      input.readFloats(vector, 0, dimensions);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return vector;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(input, folder);
  }
}
