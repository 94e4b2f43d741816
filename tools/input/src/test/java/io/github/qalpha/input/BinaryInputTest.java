package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.assertRefused;
import static io.github.qalpha.input.Fixtures.column;
import static io.github.qalpha.input.Fixtures.readAll;
import static io.github.qalpha.input.TestVectors.littleEndian;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryInputTest {
  @TempDir Path folder;

  @Test
  void byteFilesKeepTheirSign() throws IOException {
    byte[] bytes = littleEndian(10).putInt(1).putInt(2).put((byte) 1).put((byte) -1).array();
    assertThat(readAll(Files.write(folder.resolve("a.u8bin"), bytes)))
        .containsExactly(new float[] {1, 255});
    assertThat(readAll(Files.write(folder.resolve("a.i8bin"), bytes)))
        .containsExactly(new float[] {1, -1});
    assertRefused(Files.write(folder.resolve("a.fbin"), bytes), "row 0: the file ends before");
  }

  @Test
  void rawValuesNeedTheirDimensions() throws IOException {
    byte[] bytes = littleEndian(16).putFloat(1).putFloat(2).putFloat(3).putFloat(4).array();
    Path file = Files.write(folder.resolve("vectors.dat"), bytes);
    assertThat(readAll(Fixtures.selection(null, null, 2), file))
        .containsExactly(new float[] {1, 2}, new float[] {3, 4});
    assertRefused(file, "its extension names no format; add --format");
    assertRefused(file, Fixtures.format("f32"), "if it holds raw float32 values, add --dims");
    assertRefused(
        file, Fixtures.selection(null, null, 3), "row 1: the file ends within this row of 3");
    assertRefused(
        Fixtures.FOLDER.resolve("f4.hdf5"),
        Fixtures.selection(null, null, 7),
        "its vectors have 5 dimensions, not 7");
  }

  @Test
  void safetensorsOfNarrowTypes() throws IOException {
    String header =
        """
        {"half": {"dtype": "F16", "shape": [1, 2], "data_offsets": [0, 4]},
         "brain": {"dtype": "BF16", "shape": [1, 2], "data_offsets": [4, 8]},
         "bias": {"dtype": "U8", "shape": [2], "data_offsets": [8, 10]}}""";
    byte[] data = littleEndian(10).putInt(0xC000_3E00).putInt(0xC020_3F00).array();
    Path file = FormatWriter.safetensors(folder.resolve("a.safetensors"), header, data);
    assertRefused(
        file,
        "more than one tensor could hold the vectors; choose with --column from 'half' (1 x 2), 'brain' (1 x 2)");
    assertThat(readAll(column("half"), file)).containsExactly(new float[] {1.5f, -2});
    assertThat(readAll(column("brain"), file)).containsExactly(new float[] {0.5f, -2.5f});
    assertRefused(
        FormatWriter.safetensors(file, header, Arrays.copyOf(data, 7)),
        column("brain"),
        "row 0: the file ends");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "two.npz | array | 'base' (7 x 5), 'queries' (2 x 5) | base",
        "two.hdf5 | dataset | 'images/vectors' (2 x 5), 'texts/vectors' (7 x 5) | /texts/vectors",
        "two.parquet | column | 'title' (3 dimensions), 'body' (5 dimensions) | body"
      })
  void listsTheCandidatesAndTakesOne(String name, String noun, String candidates, String wanted)
      throws IOException {
    Path file = Fixtures.FOLDER.resolve(name);
    assertRefused(
        file,
        "more than one "
            + noun
            + " could hold the vectors; choose with --column from "
            + candidates);
    assertThat(readAll(column(wanted), file))
        .containsExactlyElementsOf(readAll(Fixtures.FOLDER.resolve("f4.hdf5")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "f-polars-snappy.parquet",
        "f-plain.npz",
        "f4.hdf5",
        "f4-big-F.npy",
        "f-pandas-wide-bare.csv.gz"
      })
  void aFileWithoutItsExtensionNeedsItsFormat(String name) throws IOException {
    Path original = Fixtures.FOLDER.resolve(name);
    Path file =
        Files.copy(original, folder.resolve(name.endsWith(".gz") ? "download.gz" : "download"));
    assertThatThrownBy(() -> readAll(file)).hasMessageContaining("--format");
    assertThat(readAll(Fixtures.format(Format.extension(original)), file))
        .containsExactlyElementsOf(readAll(original));
  }

  @Test
  void parquetRowsWithoutAVectorAreLeftOutAndCounted() throws IOException {
    Path file = Fixtures.FOLDER.resolve("null-row.parquet");
    List<float[]> others = readAll(Fixtures.FOLDER.resolve("f4.hdf5"));
    others.remove(4);
    assertThat(readAll(file)).containsExactlyElementsOf(others);
    assertThat(VectorFile.open(file).leftOut()).isEqualTo(1);
  }

  @Test
  void checksumsAreChecked() throws IOException {
    String npz = Files.readString(Fixtures.FOLDER.resolve("f-plain.npz"), ISO_8859_1);
    String firstValue = new String(littleEndian(4).putFloat(-30).array(), ISO_8859_1);
    assertRefused(
        Files.writeString(folder.resolve("a.npz"), npz.replace(firstValue, "\0\0\0\0"), ISO_8859_1),
        "row 6: not readable as a NumPy archive (Checksum verification failed");

    Path gzip = FormatWriter.gzip(folder.resolve("a.csv.gz"), "0.5,1.5\n", 10_000);
    byte[] whole = Files.readAllBytes(gzip);
    assertRefused(
        Files.write(gzip, Arrays.copyOf(whole, whole.length - 4)),
        "row 10000 (line 10001): not readable as a table (it ends too soon)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"f-checksums-plain.parquet", "f-checksums-dictionary.parquet"})
  void parquetPagesAreCheckedIfTheyHaveChecksums(String name) throws IOException {
    String sound = Files.readString(Fixtures.FOLDER.resolve(name), ISO_8859_1);
    String secondValue = new String(littleEndian(4).putFloat(-28.25f).array(), ISO_8859_1);
    Path damaged =
        Files.writeString(folder.resolve(name), sound.replace(secondValue, "\0\0\0\0"), ISO_8859_1);

    assertThatThrownBy(() -> readAll(damaged))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("not readable as Parquet", "CRC mismatch");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.fvecs", "a.npy", "a.parquet", "a.hdf5", "a.csv", "a.jsonl.gz", "a.pt"})
  void aGitLfsPointer(String name) throws IOException {
    String pointer =
        "version https://git-lfs.github.com/spec/v1\noid sha256:"
            + "0".repeat(64)
            + "\nsize 12345\n";
    assertRefused(
        Files.writeString(folder.resolve(name), pointer),
        "it is a Git LFS pointer, not the data; install Git LFS and run 'git lfs pull'");
  }

  @Test
  void otherFilesThatPassForVectors() throws IOException {
    assertRefused(
        Files.writeString(folder.resolve("a.npy"), "\n<!DOCTYPE html>"), "it is a web page");
    assertRefused(Files.writeString(folder.resolve("a.pkl"), "(lp0"), "it is a Python pickle");
    assertRefused(
        Files.writeString(folder.resolve("a.bin"), "3 4\nthe "),
        "it is in word2vec's binary format");
    assertRefused(
        FormatWriter.gzip(folder.resolve("a.fvecs.gz"), "\1\0\0\0\0\0\0\0", 1),
        "only text can be read while it is gzipped");
    assertRefused(
        TestVectors.fvecs(folder.resolve("a.csv"), TestVectors.numbered(9, 9)),
        "it holds no vectors");
  }
}
