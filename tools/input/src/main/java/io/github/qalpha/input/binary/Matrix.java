package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOFunction;

/** The rows of a binary file that states how many it has. A row costs nothing until it is read. */
final class Matrix implements Rows {
  private final long rows;
  private final IOFunction<Long, float[]> reader;
  private long row = -1;

  Matrix(long rows, IOFunction<Long, float[]> reader) {
    this.rows = rows;
    this.reader = reader;
  }

  static IndexInput map(Path file, Resources resources) throws IOException {
    Path real = file.toRealPath();
    Directory folder = resources.add(new MMapDirectory(real.getParent()));
    return resources.add(folder.openInput(String.valueOf(real.getFileName()), IOContext.DEFAULT));
  }

  @Override
  public boolean next() {
    return ++row < rows;
  }

  @Override
  public float[] vector() throws IOException {
    return reader.apply(row);
  }
}
