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
    for (int count = 1; count <= Kernels.BLOCK; count++) {
      float[] entries = gaussians(m * FloatTiles.TILE);
      if (count % 8 == 0) {
        // The greatest sums, which must not overflow.
        Arrays.fill(entries, 1);
      }
      int before = count % 3;
      NibbleTable table = new NibbleTable(simd, entries, before, before == 1, -0.5f);
      assertThat(table.entries)
          .isEqualTo(new NibbleTable(scalar, entries, before, before == 1, -0.5f).entries);
      byte[][] codes = new byte[count][table.codeBytes];
      for (byte[] code : codes) {
        random.nextBytes(code);
        code[code.length - 1] = 0x3F;
      }
      for (Kernels kernels : List.of(simd, scalar)) {
        assertScansLikeOneByOne(kernels, codes, Kernels.BLOCK, table);
        assertScansLikeOneByOne(kernels, codes, Kernels.NARROW_BLOCK, table);
      }
    }
  }

  private void assertScansLikeOneByOne(
      Kernels kernels, byte[][] codes, int fullWidth, NibbleTable table) {
    byte[] blocks = new byte[codes.length * table.codeBytes + Kernels.SLACK];
    random.nextBytes(blocks);
    for (int code = 0; code < codes.length; code++) {
      int first = code - code % fullWidth;
      int width = Math.min(fullWidth, codes.length - first);
      for (int column = 0; column < table.codeBytes; column++) {
        blocks[first * table.codeBytes + column * width + code - first] = codes[code][column];
      }
    }
    Estimates estimates = new Estimates();
    long above = kernels.scan(blocks, codes.length, fullWidth, table, 0, estimates);
    for (int place = 0; place < Kernels.BLOCK; place++) {
      if (Kernels.codeAt(place) < codes.length) {
        float expected = table.estimate(codes[Kernels.codeAt(place)], 0, 1);
        float actual = estimates.scores()[place];
        assertThat(actual)
            .isCloseTo(expected, within(1e-4f * (2 * table.atomColumns + Math.abs(expected))));
        assertThat((above >>> place & 1) == 1).isEqualTo(actual > 0);
      }
    }
  }
}
