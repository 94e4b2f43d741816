package io.github.qalpha.core.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.qalpha.core.Samples;
import io.github.qalpha.core.math.Matrix;
import io.github.qalpha.core.options.NormStorage;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Recipe;
import io.github.qalpha.core.quantizer.Codes;
import io.github.qalpha.core.transform.HadamardRotation;
import io.github.qalpha.core.transform.Metric;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelTest {
  private static final Matrix VECTORS = Samples.rows(0, 800, 21);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "pq,m=4,k=32,rotate=pca",
        "opq,m=3,k=8,imi=3",
        "rvq",
        "rvq,m=3,k=16",
        "rvq,m=3,k=16,train=paper,lists=1",
        "axes=9"
      })
  void theSeedDecidesTheModelAndItReadsBackWhole(String options) {
    for (Metric metric : Metric.values()) {
      byte[] bytes = ModelWriter.toBytes(Samples.train(options, metric, VECTORS));
      assertThat(ModelWriter.toBytes(Samples.train(options, metric, VECTORS))).isEqualTo(bytes);
      assertThat(ModelWriter.toBytes(ModelReader.fromBytes(bytes))).isEqualTo(bytes);
      assertThat(Samples.train(options + ",seed=1", metric, VECTORS).fit())
          .isNotEqualTo(ModelReader.fromBytes(bytes).fit());
    }
  }

  @Test
  void packedNumbersLoseNothing() {
    Random random = new Random(1);
    for (int bits = 1; bits <= 24; bits++) {
      int exponent = random.nextInt(-100, 100);
      float[] values = new float[2 + random.nextInt(30)];
      for (int i = 0; i < values.length; i++) {
        values[i] = Math.scalb((float) (random.nextInt() >> -bits), exponent);
      }
      assertThat(roundTrip(values).bits()).isLessThanOrEqualTo(bits);
    }
    for (float odd : new float[] {-0f, Float.MIN_VALUE, Float.MAX_VALUE, -Float.MAX_VALUE, 1e-9f}) {
      assertThat(roundTrip(new float[] {1, odd, 0})).isEqualTo(PackedNumbers.FLOATS);
      roundTrip(new float[] {odd});
    }
  }

  @ParameterizedTest
  @CsvSource({"1,0", "100000,0", "100000,4.5", "3000,200"})
  void packedRowsLoseNothingAndHoldJustTheirCount(int count, double deviation) {
    Random random = new Random(1);
    byte[] values = new byte[count];
    for (int i = 0; i < count; i++) {
      values[i] = (byte) Math.round(deviation * random.nextGaussian());
    }
    byte[] packed = HuffmanBytes.pack(values);
    assertThat(HuffmanBytes.unpack(ByteBuffer.wrap(packed), count)).isEqualTo(values);
    for (long wrong : new long[] {count - 1, count + 1, Integer.MAX_VALUE}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> HuffmanBytes.unpack(ByteBuffer.wrap(packed), wrong));
    }
    for (int length : new int[] {packed.length - 1, packed.length + 1}) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              () -> HuffmanBytes.unpack(ByteBuffer.wrap(Arrays.copyOf(packed, length)), count));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2500, 5000})
  void aSmallSegmentKeepsItsLeadingAxesAndNearlyAllOfItsCode(int vectors) {
    Model small = Samples.train("auto,lists=1", Metric.COSINE, Samples.rows(0, vectors, 384));
    int axes = small.space().rotation().axes();
    assertThat(axes).isLessThan(384);
    assertThat(small.quantizer().m()).isGreaterThan(new Recipe(Options.AUTO, 384).m() * 9 / 10);
    assertThat(ModelWriter.toBytes(small).length).isLessThan(axes * 384 * 5 / 8);
  }

  private static PackedNumbers roundTrip(float[] values) {
    PackedNumbers layout = PackedNumbers.fitting(values);
    ByteBuffer bytes = ByteBuffer.wrap(layout.pack(values)).order(ByteOrder.LITTLE_ENDIAN);
    assertThat(layout.unpack(bytes, values.length)).isEqualTo(values);
    return layout;
  }

  @ParameterizedTest
  @CsvSource({"'auto,rotate=random',16", "'pq,m=8,k=64,p=16',64", "'rvq,m=4,k=16,p=16',64"})
  void aStoredModelTakesAboutAByteForEachValueOfItsAtoms(String options, int valuesPerDimension) {
    Model model = Samples.train(options + ",lists=1", Metric.COSINE, Samples.rows(0, 1500, 384));
    assertThat(ModelWriter.toBytes(model).length)
        .isLessThan(384 * valuesPerDimension * 9 / 8 + 800);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"m=8", "bytes=9", "p=16", "k=256", "train=paper", "prune=99", "weights=atom"})
  void rvqWithAKeyThatCountsInBytesHasDictionariesOf256(String key) {
    Recipe recipe = new Recipe(Options.parse("rvq," + key), 384);
    assertThat(recipe.k()).isEqualTo(256);
    assertThat(recipe.m()).isEqualTo(key.matches("(m|bytes)=.*") ? 8 : 15);
    assertThat(recipe.sharedWeight()).isFalse();
    assertThat(recipe.rotationKind()).isEqualTo(Recipe.RotationKind.OFF);
  }

  @Test
  void plainRvqTakesLessMemoryThanAutoOnASmallSegmentToo() {
    Matrix vectors = Samples.rows(0, 8000, 384);
    assertThat(bytes(Samples.train("rvq", Metric.COSINE, vectors)))
        .isLessThan(bytes(Samples.train("auto", Metric.COSINE, vectors)));
  }

  private static double bytes(Model model) {
    return model.codeLayout().bytes()
        + ModelWriter.toBytes(model).length / (double) model.trainedOn();
  }

  @Test
  void onlyResidualCodesGrowAndOnlyLonger() {
    Model layers = Samples.train("rvq,bytes=3,weights=shared", Metric.EUCLIDEAN, VECTORS);
    assertThat(ModelTrainer.canGrow(layers, 8)).isTrue();
    assertThat(ModelTrainer.canGrow(layers, 4)).isFalse();
    assertThat(ModelTrainer.canGrow(Samples.train("auto", Metric.EUCLIDEAN, VECTORS), 64))
        .isFalse();
  }

  @Test
  void recordsOfEveryShapePackWithoutWaste() {
    Random random = new Random(1);
    for (int atomBits = 1; atomBits <= 12; atomBits++) {
      for (int codewordBits = 0; codewordBits <= 16; codewordBits++) {
        int m = 1 + random.nextInt(20);
        CodeLayout format =
            new CodeLayout(
                m, 1 << atomBits, 1 << codewordBits, new Norms(NormStorage.FLOAT, new float[0]));
        Codes code =
            new Codes(
                m, random.ints(m, 0, format.k()).toArray(), new int[] {random.nextInt(format.p())});
        byte[] record = new byte[(m * atomBits + codewordBits + 7) / 8 + 3];
        format.write(code, 0, -1.2345f, record, 0);
        Codes read = new Codes(1, m);
        format.read(record, 0, 1, read, 0);
        assertThat(format.bytes()).isEqualTo(record.length);
        assertThat(read).usingRecursiveComparison().isEqualTo(code);
        assertThat(format.normTerm(record, 0, 1)).isCloseTo(-1.2345f, within(1e-4f));
      }
    }
  }

  @Test
  void aByteNormSpendsItsLevelsWhereTheNormsAre() {
    Random random = new Random(1);
    float[] terms = new float[4096];
    for (int i = 0; i < terms.length; i++) {
      terms[i] = (float) Math.exp(2 * random.nextGaussian());
    }
    Norms norms = Norms.learnByte(terms);
    for (float term = 0.1f; term < 10; term *= 1.1f) {
      assertThat(norms.decode(norms.encode(term))).isCloseTo(term, withinPercentage(5));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 64, 100, 385})
  void theRandomRotationKeepsLengthsAndCanBeUndone(int dimensions) {
    HadamardRotation rotation = HadamardRotation.random(dimensions, new Random(1));
    float[] spike = new float[dimensions];
    spike[0] = 1;
    float[] rotated = rotation.apply(spike);
    assertThat(new Matrix(1, dimensions, rotated).squaredNorm(0)).isCloseTo(1, within(1e-5f));
    assertThat(rotated)
        .containsExactly(new float[dimensions], within(5 / (float) Math.sqrt(dimensions)));
    assertThat(rotation.undo(rotated)).containsExactly(spike, within(1e-5f));
  }
}
