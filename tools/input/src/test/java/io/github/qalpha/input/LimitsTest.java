package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.assertRefused;
import static io.github.qalpha.input.FormatWriter.gzip;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimitsTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void dimensions() throws IOException {
    String most = "0.5,".repeat(4095) + "0.5";
    String tooMany = "row 0 (line 1): it has more than 4096 values";
    assertThat(Fixtures.readAll(write("a.csv", most)).getFirst()).hasSize(4096);
    assertThat(Fixtures.readAll(write("a.json", "[" + most + "]")).getFirst()).hasSize(4096);
    assertRefused(write("a.csv", most + ",0.5"), tooMany);
    assertRefused(write("a.csv", "\"[" + most + ",0.5]\""), tooMany);
    assertRefused(write("a.json", "[" + most + ",0.5]"), tooMany);
    assertRefused(write("a.json", "{\"v\": [" + most + ",0.5]}"), tooMany);
  }

  @Test
  void lengthOfARow() throws IOException {
    String endless = "x".repeat(4_100_000);
    assertRefused(write("a.csv", endless), "it is longer than the limit of 4,000,000");
    assertRefused(
        write("a.json", "[\"" + endless + "\"]"),
        "row 0 (line 1): not readable as JSON (String value length (4");
    assertRefused(
        write("a.csv", "0.5,1.5\n".repeat(200) + "1,".repeat(50_000)),
        "row 200 (line 201): other rows have 2 cells");
  }

  @Test
  void nesting() throws IOException {
    assertRefused(
        write("a.json", "[".repeat(100_000)),
        "row 0 (line 1): not readable as JSON (Document nesting depth (65) exceeds the maximum allowed (64");
    assertRefused(
        FormatWriter.safetensors(folder.resolve("a.safetensors"), "[".repeat(100_000), new byte[0]),
        "not readable as safetensors");
  }

  @Test
  void nestingOfFolders() throws IOException {
    Files.createDirectories(folder.resolve("d/".repeat(63)));
    write("a.jsonl", "[1, 2]");
    write("d/".repeat(63) + "a.jsonl", "[3, 4]");
    assertThat(Fixtures.readAll(folder)).hasSize(2);

    Files.createDirectory(folder.resolve("d/".repeat(64)));
    assertRefused(folder, "its folders nest deeper than the limit of 64");
  }

  @Test
  void unpackedSize() throws IOException {
    String bomb = "it unpacks to more than 500 times its size";
    assertRefused(
        gzip(folder.resolve("a.json.gz"), " ".repeat(1_000_000), 70), "row 0 (line 1): " + bomb);

    Path npz = folder.resolve("a.npz");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(npz))) {
      zip.putNextEntry(new ZipEntry("a.npy"));
      Files.copy(
          TestVectors.npy(folder.resolve("a.npy"), "(17500, 1000)", false, new float[0]), zip);
      for (int i = 0; i < 70; i++) {
        zip.write(new byte[1_000_000]);
      }
    }
    assertRefused(npz, bomb);
    assertRefused(Fixtures.FOLDER.resolve("bad-bomb.parquet"), bomb);
  }
}
