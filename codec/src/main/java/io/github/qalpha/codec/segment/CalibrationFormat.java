package io.github.qalpha.codec.segment;

import io.github.qalpha.core.search.Calibration;
import java.io.IOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Writes and reads the calibration in a field's metadata. */
final class CalibrationFormat {
  private CalibrationFormat() {}

  static void write(IndexOutput meta, Calibration calibration) throws IOException {
    for (int point = 0; point < Calibration.POINTS; point++) {
      meta.writeVInt(calibration.reaches()[point]);
      meta.writeVInt(calibration.depths()[point]);
    }
  }

  static Calibration read(IndexInput meta, int version) throws IOException {
    Calibration calibration =
        new Calibration(new int[Calibration.POINTS], new int[Calibration.POINTS]);
    for (int point = 0; point < Calibration.POINTS; point++) {
      calibration.reaches()[point] = FieldEntryFormat.number(meta, "reach", Integer.MAX_VALUE);
      calibration.depths()[point] = FieldEntryFormat.number(meta, "depth", Integer.MAX_VALUE);
    }
    return calibration;
  }
}
