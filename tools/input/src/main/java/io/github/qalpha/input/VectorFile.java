package io.github.qalpha.input;

import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.output.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.util.IOConsumer;

/** Vectors in files of any supported format or in an index, streamed and checked by row. */
public final class VectorFile implements Closeable {
  /** Inputs with up to this many values are checked whole, even when only a sample is wanted. */
  private static final long CHECK_ALL_VALUES = 1 << 28;

  private static final int ROWS_TO_GUESS_FROM = 1000;

  private final List<Path> paths;
  private final Source source;

  private VectorFile(List<Path> paths, Source source) {
    this.paths = List.copyOf(paths);
    this.source = source;
  }

  /** Opens one input, whose vectors need no flag to be found. */
  public static VectorFile open(Path path) throws IOException {
    return open(List.of(path), Selection.NONE, Progress.SILENT);
  }

  /** Opens files, folders of shards and indexes, whose rows then follow each other. */
  public static VectorFile open(List<Path> paths, Selection selection, Progress progress)
      throws IOException {
    VectorFile file = new VectorFile(paths, Shards.open(paths, selection, progress));
    int stated = selection.dimensions();
    if (!selection.queries() && stated != 0 && stated != file.dimensions()) {
      file.close();
      throw new InvalidInputException(
          file.path(),
          "its vectors have %s dimensions, not %s; leave out --dims, which only raw float32 needs"
              .formatted(file.dimensions(), stated));
    }
    return file;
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
    return source.rows();
  }

  public int dimensions() {
    return source.dimensions();
  }

  /** Whether {@link Selection#forQueries} finds other vectors in this same file. */
  public boolean hasQueries() {
    return source.hasQueries();
  }

  /** Whether {@link #likelySimilarity} is the input's own word, and not a guess. */
  public boolean namesSimilarity() {
    return source.similarity().isPresent();
  }

  /** The similarity that the input names; else cosine for unit vectors, else Euclidean. */
  public Similarity likelySimilarity() throws IOException {
    Optional<String> name = source.similarity();
    if (name.isEmpty()) {
      return startsWithUnitVectors() ? Similarity.COSINE : Similarity.EUCLIDEAN;
    }
    Similarity named =
        Similarity.named(name.get())
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        path(),
                        "its distance '"
                            + name.get()
                            + "' is not supported; choose a --similarity"));
    // Lucene's dot product also takes bytes and longer vectors, and ranks them like this.
    return named == Similarity.DOT_PRODUCT && !startsWithUnitVectors()
        ? Similarity.MAX_INNER_PRODUCT
        : named;
  }

  private boolean startsWithUnitVectors() throws IOException {
    boolean[] unit = {true};
    source.visit(
        0,
        (row, vector) -> {
          unit[0] = Similarity.hasUnitLength(vector);
          return unit[0] && row + 1 < ROWS_TO_GUESS_FROM ? row + 1 : Source.END;
        });
    return unit[0];
  }

  /** Passes the sampled rows to the consumer in order, each in an array of its own. */
  public void read(
      RowSample sample, Similarity similarity, Progress progress, IOConsumer<float[]> consumer)
      throws IOException {
    boolean checkAll = rows() <= CHECK_ALL_VALUES / dimensions();
    try (Progress.Step step = progress.start("Reading " + path().getFileName(), sample.size())) {
      int[] taken = {0};
      source.visit(
          checkAll ? 0 : sample.row(0),
          (row, vector) -> {
            Optional<String> objection = similarity.objection(vector);
            if (objection.isPresent()) {
              throw new Fault(objection.get());
            }
            if (taken[0] < sample.size() && sample.row(taken[0]) == row) {
              consumer.accept(vector);
              taken[0]++;
              step.advance();
            }
            if (checkAll) {
              return row + 1;
            }
            return taken[0] < sample.size() ? sample.row(taken[0]) : Source.END;
          });
    }
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
