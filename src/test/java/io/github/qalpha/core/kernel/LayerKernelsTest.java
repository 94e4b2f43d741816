package io.github.qalpha.core.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Both implementations against plain arithmetic. The build runs this at every width. */
class LayerKernelsTest {
  private final Random random = new Random(1);

  static List<LayerKernels> kernels() {
    return List.of(new PanamaLayers(), new ScalarLayers());
  }

  private float[] gaussians(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void addsTheTileOfEachAtom(LayerKernels kernels) {
    float[] table = gaussians(20 * 256);
    for (int count = 0; count <= LayerKernels.ATOMS_IN_LONG; count++) {
      float[] start = gaussians(19);
      float[] expected = new float[16];
      long atoms = 0;
      for (int layer = 19 - count; layer <= 18; layer++) {
        int atom = random.nextInt(16);
        atoms = (atoms << 4) | atom;
        for (int i = 0; i < 16; i++) {
          expected[i] += table[256 * layer + 16 * atom + i];
        }
      }
      float[] out = new float[21];
      kernels.addTiles(start, 3, 0.5f, table, 18, atoms, count, out, 5);
      for (int i = 0; i < 16; i++) {
        assertThat(out[5 + i]).isCloseTo(expected[i] + start[3 + i] + 0.5f, within(1e-4f));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void findsTheLeastValuesAndBreaksTiesByIndex(LayerKernels kernels) {
    for (int length = 16; length <= 256; length += 16) {
      float[] values = new float[256];
      for (int i = 0; i < length; i++) {
        values[i] = (float) random.nextInt(-20, 20);
      }
      int[] least = new int[1 + random.nextInt(16)];
      kernels.least(values, length, new int[length], least);
      assertThat(Arrays.stream(least).map(key -> key & 0xFF))
          .isEqualTo(
              IntStream.range(0, length)
                  .boxed()
                  .sorted(Comparator.comparingDouble(i -> Math.abs(values[i])))
                  .limit(least.length)
                  .toList());
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void sumsLayersOfVeryUnequalSizeToTheirOwnPrecision(LayerKernels kernels) {
    for (int layers : new int[] {1, 2, 3, 5, 32, 57, 512}) {
      float[] values = gaussians(16 * layers);
      for (int i = 0; i < values.length; i++) {
        values[i] *= i < 64 || layers == 512 ? 1 : 0.03f;
      }
      LayerTable table = new LayerTable(values, layers);
      for (int width : new int[] {1, 17, 33, 64}) {
        byte[] records = new byte[7 + Math.ceilDiv(layers, 2) * width + width + Kernels.SLACK];
        random.nextBytes(records);
        short[] sums = new short[Kernels.BLOCK];
        kernels.sumEntries(records, 7, width, table, sums);
        for (int record = 0; record < width; record++) {
          float expected = 0;
          for (int layer = 0; layer < layers; layer++) {
            int pair = records[7 + layer / 2 * width + record];
            expected += values[16 * layer + ((pair >> (layer % 2 * 4)) & 15)];
          }
          assertThat(table.sumOf(record, sums))
              .isCloseTo(expected, within(layers == 512 ? 3f : 0.2f));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void theGreatestSumDoesNotOverflow(LayerKernels kernels) {
    for (int layers : new int[] {4, 56, 512}) {
      float[] values = new float[16 * layers];
      Arrays.fill(values, 1);
      LayerTable table = new LayerTable(values, layers);
      short[] sums = new short[Kernels.BLOCK];
      kernels.sumEntries(new byte[layers + Kernels.SLACK], 0, 2, table, sums);
      assertThat(table.sumOf(0, sums)).isCloseTo(layers, within(0.03f * (float) layers));
      assertThat(table.sumOf(1, sums)).isEqualTo(table.sumOf(0, sums));
    }
  }
}
