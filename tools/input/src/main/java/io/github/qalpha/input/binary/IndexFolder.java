package io.github.qalpha.input.binary;

import io.github.qalpha.input.source.Fault;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexNotFoundException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** The last commit of a Lucene index, opened without a lock and without writing anything. */
public record IndexFolder(Directory directory, DirectoryReader reader) implements Closeable {
  public static boolean isIndex(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.anyMatch(
          file -> String.valueOf(file.getFileName()).matches("segments_[0-9a-z]+"));
    }
  }

  /** The folder must exist, or Lucene would create it. */
  public static IndexFolder open(Path folder) throws Fault {
    Directory directory = null;
    try {
      directory = FSDirectory.open(folder, NoLockFactory.INSTANCE);
      return new IndexFolder(directory, DirectoryReader.open(directory));
    } catch (IOException | IllegalArgumentException e) {
      IOUtils.closeWhileHandlingException(directory);
      throw explain(e);
    }
  }

  /** Null if the segment has none. */
  public static @Nullable KnnVectorValues vectors(LeafReader segment, FieldInfo field)
      throws IOException {
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? segment.getByteVectorValues(field.name)
        : segment.getFloatVectorValues(field.name);
  }

  public static Fault explain(Exception e) {
    if (e instanceof IndexNotFoundException) {
      return new Fault("no Lucene index here; name the folder that holds the segments_N file");
    }
    if (e instanceof AccessDeniedException denied) {
      return new Fault("no permission to read " + denied.getFile());
    }
    // How Lucene reports a codec or format that it cannot look up by name.
    if (e instanceof IllegalArgumentException) {
      return new Fault(
          "the index needs a codec that qalpha lacks (for an Elasticsearch shard, ask the node instead): "
              + e.getMessage());
    }
    return new Fault(
        "the index is unreadable: " + e.getMessage() + "; try Lucene's CheckIndex on it");
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, directory);
  }
}
