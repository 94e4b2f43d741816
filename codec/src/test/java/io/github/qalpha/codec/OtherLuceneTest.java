package io.github.qalpha.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same classes on the jars of other versions of Lucene, which the build copies. */
@Timeout(300)
class OtherLuceneTest {
  @TempDir Path folder;

  private List<String> runOn(String version) throws Exception {
    Path jar = Path.of("target", "other-lucenes", "lucene-core-" + version + ".jar");
    assertThat(jar).exists();
    String classPath =
        Stream.concat(
                Stream.of(jar.toString()),
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                    .filter(
                        entry -> !Path.of(entry).getFileName().toString().startsWith("lucene-")))
            .collect(Collectors.joining(File.pathSeparator));
    return ChildJvm.run(
            List.of("-XX:TieredStopAtLevel=1", "-cp", classPath), LuceneTrial.class, folder)
        .lines()
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.3.2", "10.4.0"})
  void anOlderLuceneIsRefusedAndNothingIsLost(String version) throws Exception {
    String refusal = "Qalpha needs Lucene 10.5.0 or a later 10.x, but this is Lucene " + version;
    assertThat(runOn(version))
        .anyMatch(line -> line.startsWith("add: " + refusal))
        .anyMatch(line -> line.startsWith("merge: " + refusal))
        .contains("the writer is open", "vectors: 200 in 2 segments", "files of Qalpha: 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.5.0", "10.6.0"})
  void aSupportedLuceneMergesAndIsToldHowVectorsAreRead(String version) throws Exception {
    assertThat(runOn(version))
        .contains("add: done", "merge: done", "vectors: 201 in 1 segments", "best score: 1.0")
        .contains(
            "searches read at: [RANDOM]",
            "a merge reads at: [SEQUENTIAL]",
            "searches during it read at: [RANDOM]");
  }
}
