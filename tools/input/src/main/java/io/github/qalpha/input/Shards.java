package io.github.qalpha.input;

import io.github.qalpha.input.binary.IndexFolder;
import io.github.qalpha.input.binary.IndexSource;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;

/** One or more files and indexes as one run of rows. A fault names its file, and the row in it. */
final class Shards implements Source {
  private record Shard(Path path, Source source, long firstRow) {}

  private final List<Shard> shards = new ArrayList<>();
  private final Set<Path> opened = new HashSet<>();
  private long rows;

  private Shards() {}

  static Shards open(List<Path> paths, Selection selection, Progress progress) throws IOException {
    Shards shards = new Shards();
    try {
      for (Path path : paths) {
        progress.during("Checking " + path, () -> naming(path, () -> shards.add(path, selection)));
      }
      if (shards.rows == 0) {
        throw new InvalidInputException(paths.getFirst(), Fault.noVectors());
      }
      return shards;
    } catch (IOException | RuntimeException e) {
      IOUtils.closeWhileHandlingException(shards);
      throw e;
    }
  }

  private Shards add(Path path, Selection selection) throws IOException {
    if (!Files.isDirectory(path)) {
      return add(path, Format.open(path, selection));
    }
    if (!Files.isReadable(path)) {
      throw new Fault("no permission to read it");
    }
    if (IndexFolder.isIndex(path)) {
      return add(path, IndexSource.open(path, selection.field()));
    }
    for (Path file : ShardFolder.shards(path)) {
      naming(file, () -> add(file, Format.open(file, selection)));
    }
    return this;
  }

  private Shards add(Path path, Source source) throws IOException {
    if (source.rows() == 0) {
      return this;
    }
    shards.add(new Shard(path, source, rows));
    rows += source.rows();
    if (!opened.add(path.toAbsolutePath().normalize())) {
      throw new Fault("it is named twice; name each file once");
    }
    if (source.dimensions() != dimensions()) {
      throw Fault.of(
          "its vectors have %d dimensions, but those in %s have %d; name only files of one set",
          source.dimensions(), shards.getFirst().path(), dimensions());
    }
    return this;
  }

  private static <T> T naming(Path path, IOSupplier<T> work) throws IOException {
    try {
      return work.get();
    } catch (Fault fault) {
      throw new InvalidInputException(path, fault);
    }
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public int dimensions() {
    return shards.getFirst().source().dimensions();
  }

  @Override
  public Optional<String> similarity() {
    return shards.getFirst().source().similarity();
  }

  @Override
  public boolean hasQueries() {
    return shards.getFirst().source().hasQueries() && shards.size() == 1;
  }

  @Override
  public void visit(long first, Visitor visitor) throws IOException {
    long[] wanted = {first};
    for (Shard shard : shards) {
      long offset = shard.firstRow();
      if (wanted[0] - offset < shard.source().rows()) {
        try {
          shard
              .source()
              .visit(
                  wanted[0] - offset,
                  (row, vector) -> {
                    wanted[0] = visitor.accept(offset + row, vector);
                    return wanted[0] == END ? END : wanted[0] - offset;
                  });
        } catch (Fault fault) {
          throw new InvalidInputException(shard.path(), fault);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(shards.stream().map(Shard::source).toList());
  }
}
