package io.github.qalpha.input.binary;

import dev.hardwood.InputFile;
import dev.hardwood.metadata.ColumnMetaData;
import dev.hardwood.metadata.CompressionCodec;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.ListLengths;
import io.github.qalpha.input.source.RowStream;
import io.github.qalpha.input.source.Source;
import io.github.qalpha.input.source.StreamedSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The column of a Parquet file that holds its vectors. No other column is read to its end. */
public final class ParquetFile {
  private static final int ROWS_TO_SURVEY = 64;

  private ParquetFile() {}

  /** The source may have no rows: Spark and Dask write a file for an empty partition too. */
  public static Source open(Path path, Choice choice) throws IOException {
    ColumnSchema column;
    long rows;
    try (ParquetFileReader file = reader(path)) {
      rows = file.getFileMetaData().numRows();
      if (rows <= 0) {
        return new StreamedSource(none -> {}, 0, 0);
      }
      List<Candidate<ColumnSchema>> candidates = survey(path, file, ParquetColumn::isList);
      boolean named = candidates.stream().anyMatch(each -> each.name().equals(choice.required()));
      if (choice.required() == null ? candidates.stream().noneMatch(Candidate::fits) : !named) {
        survey(path, file, ParquetColumn::isText).stream()
            .filter(Candidate::fits)
            .forEach(candidates::add);
      }
      column =
          choice
              .among(
                  candidates,
                  "column",
                  "no column holds lists of numbers; store each vector as one list, or write df.to_numpy() with numpy.save")
              .value();
    }
    return StreamedSource.ofRows(stream -> read(path, column, stream), rows);
  }

  private static ParquetFileReader reader(Path path) throws Fault {
    try {
      return ParquetFileReader.open(InputFile.of(path));
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      // A damaged footer can ask for an array of any size, or nest without end.
      throw unreadable(e);
    }
  }

  private static List<Candidate<ColumnSchema>> survey(
      Path path, ParquetFileReader file, Predicate<ColumnSchema> kind) throws IOException {
    List<Candidate<ColumnSchema>> candidates = new ArrayList<>();
    for (ColumnSchema schema : file.getFileSchema().getColumns()) {
      if (kind.test(schema)) {
        checkCodec(file, schema);
        checkUnpacking(path, file, schema);
        candidates.add(lengths(file, schema).candidate(name(schema), schema));
      }
    }
    return candidates;
  }

  private static ListLengths lengths(ParquetFileReader file, ColumnSchema schema) throws Fault {
    ListLengths lengths = new ListLengths();
    int row = 0;
    try (ParquetColumn column = new ParquetColumn(file, schema)) {
      for (; row < ROWS_TO_SURVEY && column.next(); row++) {
        lengths.add(column.length());
      }
    }
    // Prose, of which a row or two only look like lists.
    return ParquetColumn.isText(schema) && 2 * lengths.lists() <= row ? new ListLengths() : lengths;
  }

  /** The path without the two levels that Parquet puts inside a list. */
  private static String name(ColumnSchema column) {
    return String.join(".", column.fieldPath().elements())
        .replaceFirst("\\.(list\\.(element|item)|bag\\.array_element|array)(?=\\.|$)", "");
  }

  private static List<ColumnMetaData> chunks(ParquetFileReader file, ColumnSchema column)
      throws Fault {
    List<ColumnMetaData> chunks = new ArrayList<>();
    for (RowGroup group : file.getFileMetaData().rowGroups()) {
      if (column.columnIndex() >= group.columns().size()
          || group.columns().get(column.columnIndex()).metaData() == null) {
        throw unreadable(new IOException("a row group lacks a column"));
      }
      chunks.add(group.columns().get(column.columnIndex()).metaData());
    }
    return chunks;
  }

  private static void checkCodec(ParquetFileReader file, ColumnSchema column) throws Fault {
    for (ColumnMetaData chunk : chunks(file, column)) {
      if (chunk.codec() == CompressionCodec.BROTLI || chunk.codec() == CompressionCodec.LZO) {
        throw Fault.of(
            "it is compressed with %s, which is not supported; write it with snappy, zstd, gzip or lz4",
            chunk.codec());
      }
    }
  }

  private static void checkUnpacking(Path path, ParquetFileReader file, ColumnSchema column)
      throws IOException {
    double unpacked = 0;
    for (ColumnMetaData chunk : chunks(file, column)) {
      unpacked +=
          Math.max(
              (double) chunk.numValues() * Float.BYTES, (double) chunk.totalUncompressedSize());
    }
    Limits.checkUnpacking(Files.size(path), unpacked);
  }

  private static void read(Path path, ColumnSchema schema, RowStream rows) throws IOException {
    try (ParquetFileReader file = reader(path);
        ParquetColumn column = new ParquetColumn(file, schema)) {
      while (!rows.done() && column.next()) {
        rows.add(column.vector());
      }
    } catch (Fault fault) {
      throw fault.at(rows.row());
    }
  }

  /** Hardwood wraps the cause, such as a wrong checksum, in what it was doing at the time. */
  static Fault unreadable(Throwable refusal) {
    Throwable cause = refusal.getCause();
    return cause == null ? Fault.unreadable("Parquet", refusal) : unreadable(cause);
  }
}
