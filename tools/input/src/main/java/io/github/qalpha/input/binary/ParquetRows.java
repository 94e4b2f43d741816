package io.github.qalpha.input.binary;

import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.Validity;
import dev.hardwood.schema.ColumnSchema;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.Closeable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** Steps through a Parquet column of lists of numbers, or of such lists in text. */
final class ParquetRows implements Rows {
  /** Hardwood keeps a few batches ready, and by default sizes them for one value a row. */
  private static final int BATCH_ROWS = 64;

  private final PhysicalType type;
  private final ColumnReader reader;
  private int row;
  private int batchRows;
  private int[] offsets = {};
  private Object values = offsets;

  ParquetRows(ParquetFileReader file, ColumnSchema column, Resources resources) {
    type = column.type();
    reader = file.buildColumnReader(column.columnIndex()).batchSize(BATCH_ROWS).build();
    resources.<Closeable>add(reader::close);
  }

  @Override
  public boolean next() {
    for (row++; row >= batchRows; row = 0) {
      if (!reader.nextBatch()) {
        return false;
      }
      batchRows = reader.getRecordCount();
      for (int layer = 0; layer < reader.getLayerCount(); layer++) {
        if (reader.getLayerKind(layer) == LayerKind.REPEATED) {
          offsets = reader.getLayerOffsets(layer);
        }
      }
      values =
          switch (type) {
            case FLOAT -> reader.getFloats();
            case DOUBLE -> reader.getDoubles();
            case INT32 -> reader.getInts();
            case INT64 -> reader.getLongs();
            case BYTE_ARRAY -> reader.getStrings();
            default -> halves();
          };
    }
    return true;
  }

  private float[] halves() {
    ByteBuffer bytes = ByteBuffer.wrap(reader.getBinaryValues()).order(ByteOrder.LITTLE_ENDIAN);
    int[] starts = reader.getBinaryOffsets();
    float[] floats = new float[offsets[batchRows]];
    for (int i = 0; i < floats.length; i++) {
      floats[i] =
          reader.getLeafValidity().isNull(i) ? 0 : Float.float16ToFloat(bytes.getShort(starts[i]));
    }
    return floats;
  }

  /** The length of this row's list; 0 for text that is none. */
  int length() {
    return values instanceof String[] texts
        ? NumberList.length(texts[row])
        : offsets[row + 1] - offsets[row];
  }

  @Override
  public boolean hasVector() {
    if (values instanceof String[] texts) {
      return !reader.getLeafValidity().isNull(row) && !Numbers.isMissing(texts[row]);
    }
    // A null in a column of fixed-size lists may be written as a list of nulls.
    return IntStream.range(offsets[row], offsets[row + 1])
        .anyMatch(i -> !reader.getLeafValidity().isNull(i));
  }

  @Override
  public float[] vector() throws Fault {
    if (values instanceof String[] texts) {
      return NumberList.parse(texts[row]);
    }
    Validity present = reader.getLeafValidity();
    for (int i = offsets[row]; i < offsets[row + 1]; i++) {
      if (present.isNull(i)) {
        throw Numbers.notANumber(i - offsets[row], "null", '.');
      }
    }
    return ElementType.floats(values, offsets[row], offsets[row + 1]);
  }
}
