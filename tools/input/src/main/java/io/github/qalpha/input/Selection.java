package io.github.qalpha.input;

import io.github.qalpha.input.source.Choice;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user said about where an input keeps its vectors. */
public final class Selection {
  /** Leaves everything to be found. */
  public static final Selection NONE = of(null, null, 0);

  private final Choice column;
  private final Choice field;
  private final int dimensions;
  private final boolean queries;

  private Selection(Choice column, Choice field, int dimensions, boolean queries) {
    this.column = column;
    this.field = field;
    this.dimensions = dimensions;
    this.queries = queries;
  }

  /**
   * The values of {@code --column}, {@code --field} and {@code --dims}; null or 0 if not given.
   * Either name stands in for the other.
   */
  public static Selection of(@Nullable String column, @Nullable String field, int dimensions) {
    return new Selection(
        new Choice("--column", column == null ? field : column, List.of()),
        new Choice("--field", field == null ? column : field, List.of()),
        dimensions,
        false);
  }

  /** For queries: in the given column; else in one named as the vectors' is, or the only one. */
  public Selection forQueries(@Nullable String queryColumn, int vectorDimensions) {
    List<String> likeTheVectors =
        Stream.of(column, field)
            .flatMap(given -> Optional.ofNullable(given.required()).stream())
            .toList();
    Choice choice = new Choice("--query-column", queryColumn, likeTheVectors);
    return new Selection(choice, choice, vectorDimensions, true);
  }

  Choice column() {
    return column;
  }

  Choice field() {
    return field;
  }

  /** Those of a raw file, or 0. */
  int dimensions() {
    return dimensions;
  }

  boolean queries() {
    return queries;
  }
}
