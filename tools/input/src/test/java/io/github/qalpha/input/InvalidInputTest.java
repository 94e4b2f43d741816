package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.readAll;
import static io.github.qalpha.input.TestVectors.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InvalidInputTest {
  @TempDir Path folder;

  private static void assertRejected(Path file, String cause) {
    assertRejected(file, Similarity.EUCLIDEAN, cause);
  }

  /** Asks for one row only: a fault outside the sample must be found too. */
  private static void assertRejected(Path file, Similarity similarity, String cause) {
    assertThatThrownBy(() -> Fixtures.read(file, 1, similarity))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(file + ": " + cause);
  }

  private Path fvecs(List<float[]> vectors) throws IOException {
    return TestVectors.fvecs(folder.resolve("a.fvecs"), vectors);
  }

  private Path withoutLast(int bytes, Path file) throws IOException {
    byte[] whole = Files.readAllBytes(file);
    return Files.write(
        folder.resolve("cut-" + file.getFileName()), Arrays.copyOf(whole, whole.length - bytes));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.fvecs", "a.bvecs", "a.npy", "a.hdf5"})
  void missingEmptyOrAFolder(String name) throws IOException {
    Path file = folder.resolve(name);
    assertRejected(file, "no such file");
    assertRejected(Files.createFile(file), "the file is empty");
    Files.delete(file);
    assertRejected(Files.createDirectory(file), "the folder holds neither");
  }

  @ParameterizedTest
  @CsvSource({
    "a.fvecs, row 0: the header declares 741485617 dimensions",
    "a.npy, the file does not start with a NumPy header",
    "a.npz, not readable as a NumPy archive",
    "a.parquet, not readable as Parquet",
    "a.safetensors, not readable as safetensors",
    "a.fbin, row 0: the header declares",
    "a.json, row 0 (line 1): not readable as JSON",
    "a.hdf5, not readable as HDF5"
  })
  void textInPlaceOfVectors(String name, String cause) throws IOException {
    assertRejected(Files.writeString(folder.resolve(name), "1,2,3\n".repeat(200)), cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bad-int64.npy | dtype '<i8' is not",
        "bad-flat.npy | shape (35,) is not (vectors, dimensions)",
        "bad-no-rows.npy | it holds no vectors",
        "bad-records.npy | the header does not describe a plain array",
        "bad-overflow.npy | row 1: column 1 is infinite as a 32-bit float",
        "bad-objects.npy | it holds pickled Python objects",
        "bad-elided.csv | row 0 (line 2): the list was printed with '...'",
        "bad-brotli.parquet | it is compressed with BROTLI",
        "bad-no-lists.parquet | no column holds lists of numbers",
        "bad-null-value.parquet | row 4: column 2 is null",
        "bad-ragged.parquet | row 4: it has 2 values, but the rows before it have 5",
        "empty.parquet | it holds no vectors",
        "bad-strings.hdf5 | no dataset is a matrix of numbers",
        "bad-unwritten.hdf5 | row 7: the chunk that holds it is missing"
      })
  void unsuitableArrays(String name, String cause) {
    assertRejected(Fixtures.FOLDER.resolve(name), cause);
  }

  @Test
  void unsupportedDistance() throws IOException {
    VectorFile file = VectorFile.open(Fixtures.FOLDER.resolve("bad-distance.hdf5"));
    assertThatThrownBy(file::likelySimilarity).hasMessageContaining("'jaccard' is not supported");
  }

  @Test
  void truncated() throws IOException {
    Path fvecs = fvecs(numbered(10, 3));
    for (int bytes = 1; bytes < 16; bytes++) {
      assertRejected(withoutLast(bytes, fvecs), "row 9: the file ends before");
    }
    assertRejected(withoutLast(158, fvecs), "not readable as fvecs (it ends too soon)");
    assertRejected(
        withoutLast(21, Fixtures.FOLDER.resolve("f4-big-C.npy")), "row 5: the file ends");
    assertRejected(withoutLast(9, Fixtures.FOLDER.resolve("f4-big-F.npy")), "row 4: the file ends");
    assertRejected(withoutLast(41, Fixtures.FOLDER.resolve("f4.hdf5")), "row 6: the file ends");
  }

  /** With 7 dimensions, a row takes the room of two others, so the file's size looks right. */
  @ParameterizedTest
  @CsvSource({"1, 2", "5000, 4", "5000, 7", "9999, 2", "9999, 7"})
  void mixedDimensions(int row, int dimensions) throws IOException {
    List<float[]> vectors = new ArrayList<>(numbered(10_000, 3));
    vectors.set(row, new float[dimensions]);
    assertRejected(
        fvecs(vectors),
        "row %s: it declares %s dimensions, but the rows before it have 3"
            .formatted(row, dimensions));
  }

  @ParameterizedTest
  @CsvSource({"NaN, column 2 is NaN", "-Infinity, column 2 is infinite", "1e30, its values are so"})
  void unusableValue(float value, String cause) throws IOException {
    List<float[]> vectors = numbered(10_000, 3);
    vectors.get(9876)[2] = value;
    assertRejected(fvecs(vectors), "row 9876: " + cause);
  }

  @Test
  void vectorsThatTheSimilarityForbids() throws IOException {
    Path file = fvecs(List.of(new float[] {0, 1}, new float[] {0, 2}, new float[] {0, 0}));
    assertRejected(file, Similarity.DOT_PRODUCT, "row 1: its length is 2.000");
    assertRejected(file, Similarity.COSINE, "row 2: a zero vector has no cosine");
    assertThat(Fixtures.read(file, 3, Similarity.MAX_INNER_PRODUCT)).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1, 4097, Integer.MAX_VALUE, Integer.MIN_VALUE})
  void absurdVecsHeader(int dimensions) throws IOException {
    Path file = folder.resolve("a.bvecs");
    Files.write(file, TestVectors.littleEndian(64).putInt(dimensions).array());
    assertRejected(file, "row 0: the header declares " + dimensions + " dimensions");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(999999999999999999, 4) | row 2: the file ends before",
        "(2, 4294967300) | row 0: the header declares 4294967300 dimensions",
        "(99999999999999999999999, 4) | shape (99999999999999999999999, 4) is not",
        "(-2, -4) | shape (-2, -4) is not",
        "(1, 4) | row 1: data goes on"
      })
  void absurdNpyHeader(String shape, String cause) throws IOException {
    assertRejected(TestVectors.npy(folder.resolve("a.npy"), shape, false, new float[8]), cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"f4-little-C.npy", "f4-version2.npy", "f4.hdf5", "f4-gzip.hdf5"})
  void randomDamageIsReadOrDiagnosed(String name) throws IOException {
    byte[] sound = Files.readAllBytes(Fixtures.FOLDER.resolve(name));
    Random random = new Random(1);
    int diagnosed = 0;
    for (int trial = 0; trial < 300; trial++) {
      byte[] damaged =
          Arrays.copyOf(sound, trial % 5 == 0 ? 1 + random.nextInt(sound.length) : sound.length);
      for (int i = 0; i < 3; i++) {
        damaged[random.nextInt(Math.min(damaged.length, 1500))] = (byte) random.nextInt();
      }
      Path file = Files.write(folder.resolve(trial + name), damaged);
      try {
        assertThat(readAll(file)).isNotEmpty();
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageStartingWith(file + ": ");
        diagnosed++;
      }
    }
    assertThat(diagnosed).isGreaterThan(50);
  }
}
