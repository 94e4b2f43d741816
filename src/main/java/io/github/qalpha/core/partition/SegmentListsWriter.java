package io.github.qalpha.core.partition;

import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.math.Magnitude;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.Sampling;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.quantizer.Encoder;
import io.github.qalpha.core.quantizer.GaussianAtoms;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Turns clusters into the bytes of {@link SegmentLists}, which stay on the heap until stored. */
record SegmentListsWriter(Clusters clusters, boolean innerProducts) {

  SegmentLists write() {
    Matrix centroids = clusters.centroids();
    int layers = codesSuffice() ? 0 : layers();
    SegmentLists layout =
        new SegmentLists(
            centroids.rows(), centroids.columns(), layers, () -> (position, into, length) -> {});
    byte[] stored = new byte[Math.toIntExact(layout.storedBytes())];
    Encoder encoder = GaussianAtoms.quantizer(layout.axes(), layout.m()).encoder();
    for (int first = 0; first < layout.lists(); first += Kernels.BLOCK) {
      int[] lists =
          IntStream.range(first, Math.min(layout.lists(), first + Kernels.BLOCK)).toArray();
      writeBlock(layout, lists, encoder, stored);
    }
    return new SegmentLists(
        layout.lists(),
        layout.axes(),
        layers,
        () ->
            (position, into, length) -> System.arraycopy(stored, (int) position, into, 0, length));
  }

  private Matrix sample() {
    return clusters
        .centroids()
        .select(Sampling.spread(clusters.centroids().rows(), 256, new Random(0)));
  }

  /** Whether an atom for each axis codes the centroids as well as they need to be stored. */
  private boolean codesSuffice() {
    int axes = clusters.centroids().columns();
    if (axes > NibbleTable.MAX_DICTIONARIES) {
      return false;
    }
    Encoder encoder = GaussianAtoms.quantizer(axes, axes).encoder();
    Matrix sample = sample();
    return encoder.quantizer().addTo(encoder.encode(sample), -1, sample).meanSquaredNorm()
        <= clusters.roundingTolerance();
  }

  private int layers() {
    Matrix left = sample();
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

  private void writeBlock(SegmentLists layout, int[] lists, Encoder encoder, byte[] stored) {
    Matrix stretched = Matrix.of(Arrays.stream(lists).mapToObj(clusters::stretched).toList());
    Codes codes = encoder.encode(stretched);
    Matrix decoded = encoder.quantizer().decode(codes);
    for (int row = 0; row < lists.length; row++) {
      int list = lists[row];
      int start = (int) layout.recordStart(list);
      float term;
      if (layout.layers() == 0) {
        // A weight has coarse steps, and a wrong length would spoil the order.
        float squaredNorm = clusters.centroids().squaredNorm(list);
        SegmentLists.setField(
            stored,
            start,
            SegmentLists.SCALES,
            (float) Math.sqrt(squaredNorm / decoded.squaredNorm(row)));
        term = writeRanking(list, squaredNorm, stored, start);
      } else {
        decoded.addScaled(row, -1, stretched, row);
        term =
            writeRanking(list, writeLayers(layout, list, stored, start), stored, start)
                + promise(list, decoded.squaredNorm(row), stretched.squaredNorm(row));
      }
      writeCode(
          codes,
          row,
          term,
          stored,
          (int) layout.blockStart(list) + SegmentLists.placeInBlock(list));
    }
  }

  /**
   * A code promises at least one deviation of its error more than it stands for, and up to three
   * where that error exceeds the list's own spread and so would spoil the order.
   */
  private float promise(int list, float squaredError, float squaredLength) {
    double error = Math.sqrt(squaredError);
    double margin = Math.max(error, 3 * error - clusters.spreads()[list]);
    // A query for distances is about as long as the centroids that matter to it.
    double squaredQuery = innerProducts ? 1 : squaredLength;
    return (float) (margin * Math.sqrt(squaredQuery / clusters.centroids().columns()));
  }

  /** Returns the squared norm of what the layers add up to. */
  private float writeLayers(SegmentLists layout, int list, byte[] stored, int start) {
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
    return rounded.squaredNorm(0);
  }

  /** Writes the fields that rank a list, and returns its bias. */
  private float writeRanking(int list, float squaredNorm, byte[] stored, int start) {
    float stretch = clusters.stretch(list);
    float bias = innerProducts ? 0 : -stretch * stretch * squaredNorm / 2;
    SegmentLists.setField(stored, start, SegmentLists.SQUARED_NORM, squaredNorm);
    SegmentLists.setField(stored, start, SegmentLists.STRETCH, stretch);
    SegmentLists.setField(stored, start, SegmentLists.BIAS, bias);
    return bias;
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
