package io.github.qalpha.bench.kernels;

import io.github.qalpha.core.kernel.ByteTiles;
import io.github.qalpha.core.kernel.FloatTiles;
import io.github.qalpha.core.kernel.Kernels;
import io.github.qalpha.core.kernel.NibbleTable;
import io.github.qalpha.core.kernel.ScalarKernels;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.math.StoredRows;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The kernels, SIMD beside scalar. Scans are per vector, over 32-byte codes that stay in cache. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class KernelBenchmark {
  private static final int VECTORS = 4096;
  private static final int ATOM_BYTES = 31;

  /** A weight byte, the atoms, and three bytes of norm. */
  private static final int RECORD_BYTES = 1 + ATOM_BYTES + 3;

  private static final int DEPTH = 192;
  private static final int CENTROIDS = 1024;
  private static final Kernels SCALAR = new ScalarKernels();

  private final Random random = new Random(1);
  private final byte[] records = new byte[VECTORS * RECORD_BYTES + Kernels.SLACK];
  private final float[] byteTable = gaussians(ATOM_BYTES * 256);
  private final float[] weights = gaussians(256 * ATOM_BYTES);
  private final float[] nibbleEntries = gaussians(2 * ATOM_BYTES * 16);
  private final NibbleTable nibbleTable =
      new NibbleTable(Kernels.BEST, nibbleEntries, 1, true, -0.5f);
  private final float[] rows = gaussians(64 * DEPTH);
  private final Matrix centroids = new Matrix(CENTROIDS, DEPTH, gaussians(CENTROIDS * DEPTH));
  private final FloatTiles floatTiles = centroids.tiles();
  private final ByteTiles byteTiles = StoredRows.Bytes.rounding(centroids).tiles();
  private final float[] out = new float[64 * CENTROIDS];
  private final float[] widened = new float[384];

  public KernelBenchmark() {
    // Random but for the exponents of the norms, since subnormal floats are slow.
    for (int i = 0; i < records.length; i++) {
      boolean exponent = i / Kernels.BLOCK % RECORD_BYTES == RECORD_BYTES - 1;
      records[i] = (byte) (exponent ? 0x3F : random.nextInt());
    }
  }

  private float[] gaussians(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  /** Equation 9 on a weight byte and 31 atoms, stored vector by vector, with no norm to apply. */
  @Benchmark
  @OperationsPerInvocation(VECTORS)
  public int scanPaperLoop() {
    int above = 0;
    for (int start = 0; start < VECTORS * (1 + ATOM_BYTES); start += 1 + ATOM_BYTES) {
      int firstWeight = (records[start] & 0xFF) * ATOM_BYTES;
      float sum = 0;
      for (int m = 0; m < ATOM_BYTES; m++) {
        sum += weights[firstWeight + m] * byteTable[m * 256 + (records[start + 1 + m] & 0xFF)];
      }
      above += sum > 20 ? 1 : 0;
    }
    return above;
  }

  @Benchmark
  @OperationsPerInvocation(VECTORS)
  public long scanSimd() {
    return scan(Kernels.BEST);
  }

  @Benchmark
  @OperationsPerInvocation(VECTORS)
  public long scanScalar() {
    return scan(SCALAR);
  }

  private long scan(Kernels kernels) {
    long above = 0;
    for (int first = 0; first < VECTORS; first += Kernels.BLOCK) {
      above +=
          kernels.scanBlock(records, first * RECORD_BYTES, Kernels.BLOCK, nibbleTable, 20, out);
    }
    return above;
  }

  @Benchmark
  public NibbleTable narrowTableSimd() {
    return new NibbleTable(Kernels.BEST, nibbleEntries, 1, true, -0.5f);
  }

  @Benchmark
  public NibbleTable narrowTableScalar() {
    return new NibbleTable(SCALAR, nibbleEntries, 1, true, -0.5f);
  }

  @Benchmark
  public float[] widenInt8Simd() {
    Kernels.BEST.widenBytes(records, 0.01f, widened);
    return widened;
  }

  @Benchmark
  public float[] widenInt8Scalar() {
    SCALAR.widenBytes(records, 0.01f, widened);
    return widened;
  }

  @Benchmark
  public float[] widenBfloat16Simd() {
    Kernels.BEST.widenBfloat16(records, widened);
    return widened;
  }

  @Benchmark
  public float[] widenBfloat16Scalar() {
    SCALAR.widenBfloat16(records, widened);
    return widened;
  }

  @Benchmark
  public float[] rankListsSimd() {
    Kernels.BEST.multiply(rows, byteTiles, out);
    return out;
  }

  @Benchmark
  public float[] rankListsScalar() {
    SCALAR.multiply(rows, byteTiles, out);
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(64)
  public float[] assignSimd() {
    Kernels.BEST.multiply(rows, 0, DEPTH, 64, floatTiles, out, 0);
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(64)
  public float[] assignScalar() {
    SCALAR.multiply(rows, 0, DEPTH, 64, floatTiles, out, 0);
    return out;
  }
}
