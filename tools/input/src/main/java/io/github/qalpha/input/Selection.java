package io.github.qalpha.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.qalpha.input.source.Choice;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about how to read an input.
 *
 * @param dimensions those of a raw file, or 0
 * @param format the extension to assume where a file's own says little
 * @param encoding that of text without a byte-order mark
 */
public record Selection(
    Choice column,
    Choice field,
    int dimensions,
    boolean queries,
    @Nullable String format,
    @Nullable Character separator,
    Charset encoding) {
  /** Leaves everything to be found. */
  public static final Selection NONE = of(null, null, 0, null, null, UTF_8);

  /** From the flags, null or 0 if not given. Either name stands in for the other. */
  public static Selection of(
      @Nullable String column,
      @Nullable String field,
      int dimensions,
      @Nullable String format,
      @Nullable Character separator,
      Charset encoding) {
    return new Selection(
        new Choice("--column", column == null ? field : column, List.of()),
        new Choice("--field", field == null ? column : field, List.of()),
        dimensions,
        false,
        format,
        separator,
        encoding);
  }

  /** For queries: in the given column; else in one named as the vectors' is, or the only one. */
  public Selection forQueries(@Nullable String queryColumn, int vectorDimensions) {
    List<String> likeTheVectors =
        Stream.of(column, field).flatMap(given -> Stream.ofNullable(given.required())).toList();
    Choice choice = new Choice("--query-column", queryColumn, likeTheVectors);
    return new Selection(choice, choice, vectorDimensions, true, format, separator, encoding);
  }
}
