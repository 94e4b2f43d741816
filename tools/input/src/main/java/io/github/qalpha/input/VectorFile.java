package io.github.qalpha.input;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.lucene.util.IOConsumer;

/** Vectors in files of any supported format or in an index, streamed and checked by row. */
public final class VectorFile {
  /** Inputs with up to this many values are checked whole, even when only a sample is wanted. */
  private static final long CHECK_ALL_VALUES = 1 << 28;

  private static final int ROWS_TO_GUESS_FROM = 1000;

  private final List<Path> paths;
  private final List<Shard> shards = new ArrayList<>();
  private final Set<Path> named = new HashSet<>();
  private long rows;
  private long leftOut;

  private VectorFile(List<Path> paths) {
    this.paths = List.copyOf(paths);
  }

  /** Opens one input, whose vectors need no flag to be found. */
  public static VectorFile open(Path path) throws IOException {
    return open(List.of(path), Selection.NONE, Progress.SILENT);
  }

  /** Counts the rows of files, folders of shards and indexes, which then follow each other. */
  public static VectorFile open(List<Path> paths, Selection selection, Progress progress)
      throws IOException {
    VectorFile input = new VectorFile(paths);
    for (Path path : paths) {
      for (Path file : ShardFolder.expand(path)) {
        input.add(progress.during("Checking " + file, () -> new Shard(file, selection)));
      }
    }
    if (input.rows == 0) {
      throw new InvalidInputException(input.path(), Fault.noVectors());
    }
    int stated = selection.dimensions();
    if (!selection.queries() && stated != 0 && stated != input.dimensions()) {
      throw new InvalidInputException(
          input.path(),
          "its vectors have %s dimensions, not %s; leave out --dims, which only raw float32 needs"
              .formatted(input.dimensions(), stated));
    }
    return input;
  }

  private void add(Shard shard) throws InvalidInputException {
    if (!named.add(shard.path.toAbsolutePath().normalize())) {
      throw new InvalidInputException(shard.path, "it is named twice; name each file once");
    }
    rows += shard.rows;
    leftOut += shard.leftOut;
    // Spark and Dask write a file for an empty partition too.
    if (shard.rows > 0) {
      shards.add(shard);
      if (shard.dimensions != dimensions()) {
        throw new InvalidInputException(
            shard.path,
            "its vectors have %s dimensions, but those in %s have %s; name only files of one set"
                .formatted(shard.dimensions, shards.getFirst().path, dimensions()));
      }
    }
  }

  /** The first file or folder that was named. */
  public Path path() {
    return paths.getFirst();
  }

  /** What to call the input in a report. */
  public String name() {
    return paths.size() == 1 ? path().toString() : path() + " and " + (paths.size() - 1) + " more";
  }

  public long rows() {
    return rows;
  }

  /** The records without a vector, which are not among the rows. */
  public long leftOut() {
    return leftOut;
  }

  public int dimensions() {
    return shards.getFirst().dimensions;
  }

  /** Whether {@link Selection#forQueries} finds other vectors in this same file. */
  public boolean hasQueries() {
    return shards.getFirst().hasQueries && shards.size() == 1;
  }

  /** Whether {@link #likelySimilarity} is the input's own word, and not a guess. */
  public boolean namesSimilarity() {
    return shards.getFirst().similarity.isPresent();
  }

  /** The similarity that the input names; else cosine for unit vectors, else Euclidean. */
  public Similarity likelySimilarity() throws IOException {
    if (!namesSimilarity()) {
      return startsWithUnitVectors() ? Similarity.COSINE : Similarity.EUCLIDEAN;
    }
    String name = shards.getFirst().similarity.orElseThrow();
    String unknown = "its distance '" + name + "' is not supported; choose a --similarity";
    Similarity own =
        Similarity.named(name).orElseThrow(() -> new InvalidInputException(path(), unknown));
    // Lucene's dot product also takes bytes and longer vectors, and ranks them like this.
    return own == Similarity.DOT_PRODUCT && !startsWithUnitVectors()
        ? Similarity.MAX_INNER_PRODUCT
        : own;
  }

  private boolean startsWithUnitVectors() throws IOException {
    int seen = 0;
    for (int i = 0; i < shards.size() && seen < ROWS_TO_GUESS_FROM; i++) {
      try (Shard.Pass pass = shards.get(i).new Pass()) {
        for (; seen < ROWS_TO_GUESS_FROM && pass.next(); seen++) {
          if (!Similarity.hasUnitLength(pass.vector())) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Passes the sampled rows to the consumer in order, each in an array of its own. */
  public void read(
      RowSample sample, Similarity similarity, Progress progress, IOConsumer<float[]> consumer)
      throws IOException {
    boolean checkAll = rows <= CHECK_ALL_VALUES / dimensions();
    try (Progress.Step step = progress.start("Reading " + path().getFileName(), sample.size())) {
      int taken = 0;
      long wanted = sample.row(0);
      long end = 0;
      for (Shard shard : shards) {
        long row = end;
        end += shard.rows;
        try (Shard.Pass pass = shard.new Pass()) {
          for (; (checkAll ? row : wanted) < end && pass.next(); row++) {
            if (row == wanted) {
              consumer.accept(pass.vector(similarity));
              step.advance();
              wanted = ++taken < sample.size() ? sample.row(taken) : rows;
            } else if (checkAll) {
              pass.vector(similarity);
            }
          }
        }
      }
    }
  }
}
