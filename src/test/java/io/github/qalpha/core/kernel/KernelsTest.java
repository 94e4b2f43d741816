package io.github.qalpha.core.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The SIMD kernels against the scalar ones. The build runs this at 128, 256 and 512 bits. */
class KernelsTest {
  private final Kernels simd = new PanamaKernels();
  private final Kernels scalar = new ScalarKernels();
  private final Random random = new Random(1);

  private float[] gaussians(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  private void assertAgree(float tolerance, Function<Kernels, float[]> computation) {
    assertThat(computation.apply(simd))
        .containsExactly(computation.apply(scalar), within(tolerance));
  }

  @Test
  @EnabledIfSystemProperty(named = "qalpha.tests.vectorBits", matches = ".+")
  void theWidthIsTheOneThatTheBuildAskedFor() {
    assertThat(simd.name())
        .isEqualTo("Panama, " + System.getProperty("qalpha.tests.vectorBits") + "-bit");
  }

  @Test
  void dotsAndSumsOfEveryLength() {
    for (int size = 0; size < 100; size++) {
      int length = size;
      float[] a = gaussians(length + 3);
      float[] b = gaussians(length + 9);
      assertAgree(1e-4f, kernels -> new float[] {kernels.dot(a, 3, b, 5, length)});
      assertAgree(
          1e-5f,
          kernels -> {
            float[] sum = b.clone();
            kernels.addScaled(0.7f, a, 3, sum, 5, length);
            return sum;
          });
    }
  }

  @Test
  void dotsWithBytesAndValuesInARange() {
    for (int length = 0; length < 100; length++) {
      float[] floats = gaussians(length);
      float[] tiles = gaussians(length / 16 * 16);
      byte[] bytes = new byte[3 + length + Kernels.SLACK];
      random.nextBytes(bytes);
      assertAgree(1e-2f, kernels -> new float[] {kernels.dot(floats, bytes, 3)});
      assertAgree(
          0,
          kernels -> {
            int[] indexes = new int[tiles.length];
            float[] found = new float[kernels.between(tiles, -0.5f, 1, indexes)];
            for (int i = 0; i < found.length; i++) {
              found[i] = indexes[i];
            }
            return found;
          });
    }
  }

  @Test
  void productsOfEveryShape() {
    for (int trial = 0; trial < 200; trial++) {
      int depth = 1 + random.nextInt(40);
      int vectors = 1 + random.nextInt(150);
      int count = 1 + random.nextInt(14);
      float[] rows = gaussians(2 + count * (depth + 1));
      FloatTiles tiles = FloatTiles.of(gaussians(vectors * depth), vectors, depth);
      assertAgree(
          1e-4f,
          kernels -> {
            float[] out = new float[5 + count * tiles.paddedCount()];
            kernels.multiply(rows, 2, depth + 1, count, tiles, out, 3);
            return out;
          });
      byte[] bytes = new byte[vectors * depth];
      random.nextBytes(bytes);
      ByteTiles byteTiles = ByteTiles.of(bytes, vectors, depth);
      assertThat(byteTiles.get(vectors - 1, depth - 1)).isEqualTo(bytes[bytes.length - 1]);
      float[] products = new float[vectors];
      for (int i = 0; i < bytes.length; i++) {
        products[i / depth] += rows[i % depth] * bytes[i];
      }
      for (Kernels kernels : List.of(simd, scalar)) {
        float[] out = new float[byteTiles.paddedCount()];
        kernels.multiply(rows, byteTiles, out);
        assertThat(Arrays.copyOf(out, vectors)).containsExactly(products, within(0.01f));
      }
    }
  }

  @Test
  void argmaxTakesTheFirstOfEquals() {
    for (int trial = 0; trial < 500; trial++) {
      float[] bias = new float[FloatTiles.TILE * (1 + random.nextInt(8))];
      float[] scores = new float[bias.length + 1];
      for (int i = 0; i < bias.length; i++) {
        scores[i + 1] = random.nextInt(9) - 8.5f + trial % 2 * 4;
        bias[i] = random.nextInt(5) == 0 ? Float.NEGATIVE_INFINITY : random.nextInt(2);
      }
      assertThat(simd.argmax(scores, 1, bias)).isEqualTo(scalar.argmax(scores, 1, bias));
    }
  }

  @Test
  void hadamardTransforms() {
    for (int bits = 0; bits <= 10; bits++) {
      int size = 1 << bits;
      float[] values = gaussians(size + 5);
      assertAgree(
          1e-4f,
          kernels -> {
            float[] transformed = values.clone();
            kernels.hadamard(transformed, 3, size);
            return transformed;
          });
    }
  }

  @Test
  void wideningIsExactAtEveryLength() {
    for (int size = 0; size < 100; size++) {
      byte[] bytes = new byte[size];
      byte[] pairs = new byte[2 * size];
      random.nextBytes(bytes);
      float[] scaled = new float[size];
      float[] halves = gaussians(size);
      for (int i = 0; i < size; i++) {
        scaled[i] = bytes[i] * 0.3f;
        int bits = Float.floatToIntBits(halves[i]) & 0xFFFF0000;
        halves[i] = Float.intBitsToFloat(bits);
        pairs[2 * i] = (byte) (bits >> 16);
        pairs[2 * i + 1] = (byte) (bits >> 24);
      }
      for (Kernels kernels : List.of(simd, scalar)) {
        float[] out = new float[size];
        kernels.widenBytes(bytes, 0.3f, out);
        assertThat(out).isEqualTo(scaled);
        kernels.widenBfloat16(pairs, out);
        assertThat(out).isEqualTo(halves);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 54, 95, 1024})
  void scansOfEveryWidth(int m) {
    for (int width = 1; width <= Kernels.BLOCK; width++) {
      float[] entries = gaussians(m * FloatTiles.TILE);
      if (width % 8 == 0) {
        // The greatest sums, which must not overflow.
        Arrays.fill(entries, 1);
      }
      int before = width % 3;
      NibbleTable table = new NibbleTable(simd, entries, before, before == 1, -0.5f);
      assertThat(table.entries)
          .isEqualTo(new NibbleTable(scalar, entries, before, before == 1, -0.5f).entries);
      int columns = before + table.atomColumns + 3;
      byte[] records = new byte[7 + columns * width + Kernels.SLACK];
      random.nextBytes(records);
      Arrays.fill(records, 7 + (columns - 1) * width, 7 + columns * width, (byte) 0x3F);
      float[] expected = new float[Kernels.BLOCK];
      float[] actual = new float[Kernels.BLOCK];
      long expectedAbove = scalar.scanBlock(records, 7, width, table, 0, expected);
      long above = simd.scanBlock(records, 7, width, table, 0, actual);
      for (int place = 0; place < Kernels.BLOCK; place++) {
        if (Kernels.codeAt(place) < width) {
          assertThat(actual[place])
              .isCloseTo(expected[place], within(1e-4f * (m + Math.abs(expected[place]))));
          assertThat((above >>> place & 1) == 1).isEqualTo(actual[place] > 0);
          assertThat((expectedAbove >>> place & 1) == 1).isEqualTo(expected[place] > 0);
        }
      }
    }
  }
}
