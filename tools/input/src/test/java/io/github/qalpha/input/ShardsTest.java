package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.assertRefused;
import static io.github.qalpha.input.Fixtures.readAll;
import static io.github.qalpha.input.TestVectors.fvecs;
import static io.github.qalpha.input.TestVectors.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShardsTest {
  @TempDir Path folder;

  @Test
  void filesOfAnyFormatFollowEachOtherAsNamed() throws IOException {
    Path binary = fvecs(folder.resolve("a.fvecs"), numbered(1, 2));
    Path text = Files.writeString(folder.resolve("b.jsonl"), "[3, 4]");
    assertThat(readAll(Selection.NONE, text, binary))
        .containsExactly(new float[] {3, 4}, new float[] {0, 0});
    assertThatThrownBy(() -> readAll(Selection.NONE, binary, text, binary))
        .hasMessageStartingWith(binary + ": it is named twice");
  }

  @Test
  void aFolderAsSparkAndHuggingFaceLeaveIt() throws IOException {
    Path data = Files.createDirectories(folder.resolve("data"));
    Path shard = Fixtures.FOLDER.resolve("f-polars-zstd.parquet");
    Files.copy(Fixtures.FOLDER.resolve("empty.parquet"), data.resolve("part-0.parquet"));
    Files.copy(shard, data.resolve("part-1.parquet"));
    Files.createSymbolicLink(
        data.resolve("part-2.parquet"), Files.copy(shard, folder.resolve("blob")));
    Files.copy(shard, Files.createDirectory(folder.resolve(".cache")).resolve("copy.parquet"));
    Files.createSymbolicLink(data.resolve("loop"), folder);
    Files.createFile(data.resolve("_SUCCESS"));
    Files.writeString(folder.resolve("dataset_info.json"), "{}");
    Files.writeString(folder.resolve("README.md"), "# Data");
    assertThat(readAll(folder)).hasSize(14);
  }

  @Test
  void aFaultNamesItsShardAndTheRowInIt() throws IOException {
    Files.writeString(folder.resolve("1.jsonl"), "[1, 2]\n[1, 2]\n");
    Path second = Files.writeString(folder.resolve("2.jsonl"), "[1, 2]\n[1, NaN]\n");
    assertThatThrownBy(() -> readAll(folder))
        .hasMessageStartingWith(second + ": row 1 (line 2): column 1 is NaN");
    Files.writeString(second, "[1, 2, 3]");
    assertThatThrownBy(() -> readAll(folder))
        .hasMessageStartingWith(second + ": its vectors have 3 dimensions, but those in ");
  }

  @Test
  void aFolderOfDifferentThingsIsRefused() throws IOException {
    fvecs(folder.resolve("base.fvecs"), numbered(2, 2));
    Path other = fvecs(folder.resolve("query.fvecs"), numbered(2, 2));
    assertRefused(folder, "base.fvecs and query.fvecs do not look like shards of one set");
    Files.move(other, folder.resolve("more.npy"));
    assertRefused(folder, "base.fvecs and more.npy do not look like shards of one set");
  }
}
