package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.readAll;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.output.Progress;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class VectorFileTest {
  /** How much a binary reader takes at once. */
  private static final int BLOCK_BYTES = 1 << 16;

  @TempDir Path folder;

  static List<String> soundFixtures() throws IOException {
    try (Stream<Path> files = Files.list(Fixtures.FOLDER)) {
      return files
          .map(f -> f.getFileName().toString())
          .filter(n -> n.matches("[fiu][-\\d].*"))
          .toList();
    }
  }

  /** What make.py stores under a dtype of this kind. */
  private static List<float[]> expected(char kind) {
    List<float[]> rows = new ArrayList<>();
    for (int row = 0; row < 7; row++) {
      float[] vector = new float[5];
      for (int d = 0; d < 5; d++) {
        int unsigned = (row * 5 + d) * 7;
        vector[d] = kind == 'u' ? unsigned : (unsigned - 120) / (kind == 'f' ? 4f : 1f);
      }
      rows.add(vector);
    }
    return rows;
  }

  @ParameterizedTest
  @MethodSource("soundFixtures")
  void readsWhatOtherToolsWroteUnderAnyName(String name) throws IOException {
    String shouted = "my vectors " + name.toUpperCase(Locale.ROOT);
    Path file = Files.copy(Fixtures.FOLDER.resolve(name), folder.resolve(shouted));
    assertThat(readAll(file)).containsExactlyElementsOf(expected(name.charAt(0)));
  }

  @Test
  void readsBvecsAsUnsigned() throws IOException {
    Path file = folder.resolve("a.BVecs");
    Files.write(file, new byte[] {2, 0, 0, 0, 1, -1, 2, 0, 0, 0, -128, 0});
    assertThat(readAll(file)).containsExactly(new float[] {1, 255}, new float[] {128, 0});
  }

  @Test
  void everyFormatGivesTheSameRowsAcrossBlocks() throws IOException {
    int rows = 3000;
    int dimensions = 384;
    List<float[]> vectors = TestVectors.wordNet(0, rows, dimensions);
    float[] byRow = new float[rows * dimensions];
    float[] byColumn = new float[byRow.length];
    for (int i = 0; i < byRow.length; i++) {
      byRow[i] = vectors.get(i / dimensions)[i % dimensions];
      byColumn[i] = vectors.get(i % rows)[i / rows];
    }
    Path hdf5 = folder.resolve("a.h5");
    try (WritableHdfFile out = HdfFile.write(hdf5)) {
      out.putDataset("train", vectors.toArray(float[][]::new));
    }
    RowSample sample = new RowSample(rows, 17, 0);
    List<float[]> sampled =
        IntStream.range(0, 17).mapToObj(i -> vectors.get((int) sample.row(i))).toList();

    for (Path file :
        List.of(
            TestVectors.fvecs(folder.resolve("a.fvecs"), vectors),
            TestVectors.npy(folder.resolve("c.npy"), "(3000, 384)", false, byRow),
            TestVectors.npy(folder.resolve("f.npy"), "(3000, 384)", true, byColumn),
            hdf5)) {
      assertThat(Arrays.deepEquals(readAll(file).toArray(), vectors.toArray()))
          .as("all of %s", file)
          .isTrue();
      assertThat(Fixtures.read(file, 17, Similarity.COSINE)).containsExactlyElementsOf(sampled);
    }
  }

  @Test
  void samplesAHugeFileWithoutReadingTheRest() throws IOException {
    long rows = 3_000_000;
    int rowBytes = 4 + 4 * 256;
    RowSample sample = new RowSample(rows, 5, 0);
    // A sparse file of 3 GB, in which any row not written here is malformed.
    Path file = folder.resolve("huge.fvecs");
    try (FileChannel out =
        FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      List<Long> written = new ArrayList<>(List.of(0L, rows - 1));
      for (int i = 0; i < sample.size(); i++) {
        for (int next = 0; next < BLOCK_BYTES / rowBytes; next++) {
          written.add(sample.row(i) + next);
        }
      }
      for (long row : written) {
        ByteBuffer bytes = TestVectors.littleEndian(rowBytes).putInt(256).putFloat((float) row);
        out.write(bytes.rewind(), row * rowBytes);
      }
    }
    assertThat(Fixtures.read(file, 5, Similarity.EUCLIDEAN))
        .extracting(vector -> (long) vector[0])
        .containsExactlyElementsOf(IntStream.range(0, 5).mapToObj(sample::row).toList());
  }

  @Test
  void hdf5BringsItsQueriesAndItsDistance() throws IOException {
    Path path = Fixtures.FOLDER.resolve("f4.hdf5");
    VectorFile file = VectorFile.open(path);
    VectorFile queries =
        VectorFile.open(List.of(path), Selection.NONE.forQueries(null, 0), Progress.SILENT);
    assertThat(file.hasQueries()).isTrue();
    assertThat(file.likelySimilarity()).isEqualTo(Similarity.COSINE);
    assertThat(queries.rows()).isEqualTo(2);
  }

  @Test
  void guessesCosineOnlyForUnitVectors() throws IOException {
    assertThat(guess(TestVectors.wordNet(0, 50, 384))).isEqualTo(Similarity.COSINE);
    assertThat(guess(TestVectors.wordNet(0, 50, 300))).isEqualTo(Similarity.EUCLIDEAN);
  }

  private Similarity guess(List<float[]> vectors) throws IOException {
    VectorFile file = VectorFile.open(TestVectors.fvecs(folder.resolve("a.fvecs"), vectors));
    return file.likelySimilarity();
  }
}
