package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.math.Magnitude;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Encoder;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import java.util.Random;

/** Turns clusters into the bytes of {@link SegmentLists}, which stay on the heap until stored. */
record SegmentListsWriter(Clusters clusters, boolean innerProducts) {

  SegmentLists write() {
    Matrix centroids = clusters.centroids();
    int layers = layers();
    SegmentLists layout =
        new SegmentLists(
            centroids.rows(), centroids.columns(), layers, () -> (position, into, length) -> {});
    byte[] stored = new byte[Math.toIntExact(layout.storedBytes())];
    Encoder encoder = GaussianAtoms.quantizer(layout.axes()).encoder();
    for (int first = 0; first < layout.lists(); first += Kernels.BLOCK) {
      writeBlock(layout, first, encoder, stored);
    }
    return new SegmentLists(
        layout.lists(),
        layout.axes(),
        layers,
        () ->
            (position, into, length) -> System.arraycopy(stored, (int) position, into, 0, length));
  }

  private int layers() {
    Matrix left =
        clusters
            .centroids()
            .select(Sampling.spread(clusters.centroids().rows(), 256, new Random(0)));
    byte[] unused = new byte[left.columns()];
    int layers = 0;
    do {
      for (int row = 0; row < left.rows(); row++) {
        takeLayer(left, row, unused, 0);
      }
      layers++;
    } while (layers < SegmentLists.MAX_LAYERS
        && left.meanSquaredNorm() > clusters.roundingTolerance());
    return layers;
  }

  /** Rounds a row to bytes, leaves the error in its place, and returns the bytes' scale. */
  private static float takeLayer(Matrix rows, int row, byte[] out, int start) {
    float scale = Magnitude.largest(rows.row(row), 1e-30f) / Byte.MAX_VALUE;
    for (int d = 0; d < rows.columns(); d++) {
      out[start + d] = (byte) Math.round(rows.get(row, d) / scale);
      rows.set(row, d, rows.get(row, d) - scale * out[start + d]);
    }
    return scale;
  }

  private void writeBlock(SegmentLists layout, int first, Encoder encoder, byte[] stored) {
    Matrix ranked =
        clusters.centroids().rows(first, Math.min(layout.lists(), first + Kernels.BLOCK));
    float[] biases = new float[ranked.rows()];
    for (int row = 0; row < biases.length; row++) {
      int start = (int) layout.recordStart(first + row);
      writeRecord(layout, first + row, stored, start);
      ranked.scale(row, SegmentLists.field(stored, start, SegmentLists.STRETCH));
      biases[row] = SegmentLists.field(stored, start, SegmentLists.BIAS);
    }
    Codes codes = encoder.encode(ranked);
    Matrix errors = encoder.quantizer().addTo(codes, -1, ranked.copy());
    for (int row = 0; row < biases.length; row++) {
      // A code promises at least one deviation of its error more than it stands for, and up to
      // three where that error exceeds the list's own spread and so would spoil the order.
      double error = Math.sqrt(errors.squaredNorm(row));
      double margin = Math.max(error, 3 * error - clusters.spreads()[first + row]);
      // A query for distances is about as long as the centroids that matter to it.
      double squaredQuery = innerProducts ? 1 : ranked.squaredNorm(row);
      double promise = margin * Math.sqrt(squaredQuery / layout.axes());
      // In this order a scan leaves its estimates in the order of the lists.
      writeCode(
          codes,
          row,
          biases[row] + (float) promise,
          stored,
          first * layout.codeBytes() + Kernels.codeAt(row));
    }
  }

  private void writeRecord(SegmentLists layout, int list, byte[] stored, int start) {
    Matrix rounded = clusters.centroids().rows(list, list + 1);
    Matrix left = rounded.copy();
    for (int layer = 0; layer < layout.layers(); layer++) {
      SegmentLists.setField(
          stored,
          start,
          SegmentLists.SCALES + layer,
          takeLayer(left, 0, stored, start + layout.layerStart(layer)));
    }
    rounded.addScaled(0, -1, left, 0);
    float squaredNorm = rounded.squaredNorm(0);
    float stretch = clusters.stretch(list);
    SegmentLists.setField(stored, start, SegmentLists.SQUARED_NORM, squaredNorm);
    SegmentLists.setField(stored, start, SegmentLists.STRETCH, stretch);
    SegmentLists.setField(
        stored, start, SegmentLists.BIAS, innerProducts ? 0 : -stretch * stretch * squaredNorm / 2);
  }

  private static void writeCode(Codes codes, int row, float term, byte[] stored, int start) {
    stored[start] = (byte) codes.codewords()[row];
    for (int position = 0; position < codes.m(); position++) {
      stored[start + (1 + position / 2) * Kernels.BLOCK] |=
          (byte) (codes.atom(row, position) << (4 * (position & 1)));
    }
    int termStart = start + (1 + Math.ceilDiv(codes.m(), 2)) * Kernels.BLOCK;
    for (int i = 0; i < 3; i++) {
      stored[termStart + i * Kernels.BLOCK] =
          (byte) (Float.floatToIntBits(term) >>> (Byte.SIZE * (i + 1)));
    }
  }
}
