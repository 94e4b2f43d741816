package io.github.qalpha.input.binary;

import dev.hardwood.InputFile;
import dev.hardwood.metadata.ColumnMetaData;
import dev.hardwood.metadata.CompressionCodec;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.ListLengths;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Finds the column of a Parquet file that holds its vectors. */
public final class ParquetFile {
  private static final int ROWS_TO_SURVEY = 64;

  private ParquetFile() {}

  public static Rows.Opener opener(Path path, Choice choice) throws IOException {
    try (ParquetFileReader file = reader(path)) {
      if (file.getFileMetaData().numRows() <= 0) {
        return resources -> new Matrix(0, row -> new float[0]);
      }
      List<Candidate<ColumnSchema>> candidates = survey(path, file, ParquetFile::isList);
      boolean named = candidates.stream().anyMatch(each -> each.name().equals(choice.required()));
      if (choice.required() == null ? candidates.stream().noneMatch(Candidate::fits) : !named) {
        survey(path, file, ParquetFile::isText).stream()
            .filter(Candidate::fits)
            .forEach(candidates::add);
      }
      ColumnSchema column =
          choice.among(
              candidates,
              "column",
              "no column holds lists of numbers; store each vector as one list, or write df.to_numpy() with numpy.save");
      return resources -> {
        ParquetFileReader again = reader(path);
        resources.<Closeable>add(again::close);
        return new ParquetRows(again, column, resources);
      };
    }
  }

  private static ParquetFileReader reader(Path path) throws IOException {
    try {
      return ParquetFileReader.open(InputFile.of(path));
    } catch (OutOfMemoryError | StackOverflowError e) {
      // A damaged footer can ask for an array of any size, or nest without end.
      throw new IOException("its footer is damaged");
    }
  }

  private static boolean isList(ColumnSchema column) {
    return column.maxRepetitionLevel() == 1
        && switch (column.type()) {
          case FLOAT, DOUBLE -> true;
          case INT32, INT64 ->
              column.logicalType() == null || column.logicalType() instanceof LogicalType.IntType;
          default -> column.logicalType() instanceof LogicalType.Float16Type;
        };
  }

  private static boolean isText(ColumnSchema column) {
    return column.maxRepetitionLevel() == 0
        && column.logicalType() instanceof LogicalType.StringType;
  }

  private static List<Candidate<ColumnSchema>> survey(
      Path path, ParquetFileReader file, Predicate<ColumnSchema> kind) throws IOException {
    List<Candidate<ColumnSchema>> candidates = new ArrayList<>();
    for (ColumnSchema column : file.getFileSchema().getColumns().stream().filter(kind).toList()) {
      checkCompression(path, file, column);
      ListLengths lengths = new ListLengths();
      int seen = 0;
      try (Resources resources = new Resources()) {
        for (ParquetRows rows = new ParquetRows(file, column, resources);
            seen < ROWS_TO_SURVEY && rows.next(); ) {
          if (rows.hasVector()) {
            lengths.add(rows.length());
            seen++;
          }
        }
      }
      // Without the two levels that Parquet puts inside a list.
      String name =
          String.join(".", column.fieldPath().elements())
              .replaceFirst("\\.(list\\.(element|item)|bag\\.array_element|array)(?=\\.|$)", "");
      // In prose, a row or two may look like lists.
      candidates.add(lengths.candidate(name, column).fitting(2 * lengths.lists() > seen));
    }
    return candidates;
  }

  private static void checkCompression(Path path, ParquetFileReader file, ColumnSchema column)
      throws IOException {
    double unpacked = 0;
    for (RowGroup group : file.getFileMetaData().rowGroups()) {
      ColumnMetaData chunk = group.columns().get(column.columnIndex()).metaData();
      if (chunk.codec() == CompressionCodec.BROTLI || chunk.codec() == CompressionCodec.LZO) {
        throw Fault.of(
            "it is compressed with %s, which is not supported; write it with snappy, zstd, gzip or lz4",
            chunk.codec());
      }
      unpacked +=
          Math.max(
              (double) chunk.numValues() * Float.BYTES, (double) chunk.totalUncompressedSize());
    }
    Limits.checkUnpacking(Files.size(path), unpacked);
  }
}
