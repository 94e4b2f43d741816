package io.github.qalpha.input.binary;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.Validity;
import dev.hardwood.schema.ColumnSchema;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.RowStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntToDoubleFunction;

/**
 * Steps through a Parquet column of lists of numbers, or of such lists in text. Hardwood reports
 * damage by any runtime exception.
 */
final class ParquetColumn implements AutoCloseable {
  /** Hardwood keeps a few batches ready, and by default sizes them for one value a row. */
  private static final int BATCH_ROWS = 64;

  private final ColumnSchema schema;
  private final ColumnReader reader;
  private int rowInBatch;
  private int batchRows;
  private int[] offsets = {};
  private String[] texts = {};
  private IntToDoubleFunction values = index -> 0;
  private Validity present = Validity.NO_NULLS;

  ParquetColumn(ParquetFileReader file, ColumnSchema schema) throws Fault {
    this.schema = schema;
    try {
      reader = file.buildColumnReader(schema.columnIndex()).batchSize(BATCH_ROWS).build();
    } catch (RuntimeException e) {
      throw ParquetFile.unreadable(e);
    }
  }

  static boolean isList(ColumnSchema column) {
    return column.maxRepetitionLevel() == 1
        && switch (column.type()) {
          case FLOAT, DOUBLE -> true;
          case INT32, INT64 ->
              column.logicalType() == null || column.logicalType() instanceof LogicalType.IntType;
          default -> column.logicalType() instanceof LogicalType.Float16Type;
        };
  }

  static boolean isText(ColumnSchema column) {
    return column.maxRepetitionLevel() == 0
        && column.type() == PhysicalType.BYTE_ARRAY
        && column.logicalType() instanceof LogicalType.StringType;
  }

  /** Moves to the next row, if there is one. */
  boolean next() throws Fault {
    try {
      for (rowInBatch++; rowInBatch >= batchRows; rowInBatch = 0) {
        if (!reader.nextBatch()) {
          return false;
        }
        loadBatch();
      }
      return true;
    } catch (RuntimeException e) {
      throw ParquetFile.unreadable(e);
    }
  }

  private void loadBatch() {
    batchRows = reader.getRecordCount();
    present = reader.getLeafValidity();
    if (isText(schema)) {
      texts = reader.getStrings();
      return;
    }
    for (int layer = 0; layer < reader.getLayerCount(); layer++) {
      if (reader.getLayerKind(layer) == LayerKind.REPEATED) {
        offsets = reader.getLayerOffsets(layer);
      }
    }
    values =
        switch (schema.type()) {
          case FLOAT -> {
            float[] floats = reader.getFloats();
            yield index -> floats[index];
          }
          case DOUBLE -> {
            double[] doubles = reader.getDoubles();
            yield index -> doubles[index];
          }
          case INT32 -> {
            int[] ints = reader.getInts();
            yield index -> ints[index];
          }
          case INT64 -> {
            long[] longs = reader.getLongs();
            yield index -> (double) longs[index];
          }
          default -> {
            ByteBuffer halves =
                ByteBuffer.wrap(reader.getBinaryValues()).order(ByteOrder.LITTLE_ENDIAN);
            int[] starts = reader.getBinaryOffsets();
            yield index -> Float.float16ToFloat(halves.getShort(starts[index]));
          }
        };
  }

  /** The length of this row's list; 0 if it has none. */
  int length() throws Fault {
    try {
      if (isText(schema)) {
        return present.isNull(rowInBatch) ? 0 : NumberList.length(texts[rowInBatch]);
      }
      return offsets[rowInBatch + 1] - offsets[rowInBatch];
    } catch (IndexOutOfBoundsException e) {
      throw ParquetFile.unreadable(e);
    }
  }

  float[] vector() throws Fault {
    if (isText(schema)) {
      if (present.isNull(rowInBatch)) {
        throw RowStream.missingVector();
      }
      return NumberList.parse(texts[rowInBatch]);
    }
    if (length() > Limits.DIMENSIONS) {
      throw Limits.tooManyValues();
    }
    try {
      float[] vector = new float[length()];
      for (int d = 0, index = offsets[rowInBatch]; d < vector.length; d++, index++) {
        if (present.isNull(index)) {
          throw Numbers.notANumber(d, "null", '.');
        }
        vector[d] = (float) values.applyAsDouble(index);
      }
      return vector;
    } catch (IndexOutOfBoundsException | NegativeArraySizeException e) {
      throw ParquetFile.unreadable(e);
    }
  }

  @Override
  public void close() {
    reader.close();
  }
}
