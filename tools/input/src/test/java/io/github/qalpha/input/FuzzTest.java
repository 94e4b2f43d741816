package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.readAll;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** For a longer run: {@code -Dfuzz.seed=N -Dfuzz.scale=100}. */
class FuzzTest {
  private static final int SCALE = Integer.getInteger("fuzz.scale", 1);
  private static final List<String> SPLINTERS =
      List.of(
          "\"",
          ",",
          ";",
          "\t",
          " ",
          "\n",
          "\r",
          "[",
          "]",
          "{",
          "}",
          "(",
          ")",
          ":",
          "-",
          ".",
          "e",
          "\0",
          "#",
          "null",
          "nan",
          "...",
          "1e999",
          "99999999999999999999",
          "\u00ff\u00ff\u00ff\u007f");

  private final Random random = new Random(Long.getLong("fuzz.seed", 1));

  @TempDir Path folder;

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void damageIsReadOrDiagnosed() throws IOException {
    FormatWriter writer = new FormatWriter(folder, TestVectors.wordNet(0, 6, 4));
    List<Path> files = new ArrayList<>(writer.binary());
    files.addAll(writer.text());
    files.add(Files.copy(Fixtures.FOLDER.resolve("f-fortran.npz"), folder.resolve("f.npz")));
    for (Path file : files) {
      String sound = Files.readString(file, ISO_8859_1);
      int diagnosed = 0;
      for (int trial = 0; trial < 60 * SCALE; trial++) {
        String damaged = damage(random.nextBoolean() ? sound : damage(sound));
        Files.writeString(file, damaged, ISO_8859_1);
        try {
          List<float[]> vectors = readAll(file);
          assertThat(vectors.stream().map(vector -> vector.length).distinct())
              .as(damaged)
              .hasSize(1);
        } catch (InvalidInputException e) {
          assertThat(e.getMessage())
              .as(damaged)
              .startsWith(file + ": ")
              .contains("; ")
              .hasSizeLessThan(1000);
          assertThat(e.getCause() instanceof RuntimeException).as("%s: %s", e, damaged).isFalse();
          diagnosed++;
        } catch (IOException | RuntimeException e) {
          throw new AssertionError(file + ":\n" + damaged, e);
        }
      }
      assertThat(diagnosed).as("%s", file).isGreaterThan(5);
    }
  }

  private String damage(String sound) {
    int from = random.nextInt(sound.length() + 1);
    String before = sound.substring(0, from);
    String after = sound.substring(Math.min(sound.length(), from + 1));
    return switch (random.nextInt(5)) {
      case 0 -> before;
      case 1 -> before + (char) random.nextInt(256) + after;
      case 2 -> before + any(SPLINTERS) + after;
      case 3 -> before + any(SPLINTERS) + sound.substring(from);
      default -> before + sound.substring(random.nextInt(sound.length() + 1));
    };
  }

  @Test
  void everyMixOfHabitsGivesTheSameVectors() throws IOException {
    for (int trial = 0; trial < 250 * SCALE; trial++) {
      int first = random.nextInt(10_000);
      List<float[]> vectors =
          TestVectors.wordNet(first, first + 4 + random.nextInt(20), 3 + random.nextInt(12));
      assertReads(table(vectors), vectors);
    }
  }

  @Test
  void anyWordMayLabelAVector() throws IOException {
    List<String> words =
        List.of(
            "the", ",", ";", "\"", "|", "1st", "[", "]", "(", "#", "n't", "1,000", "\u00a0", "a b");
    for (int trial = 0; trial < 60 * SCALE; trial++) {
      List<float[]> vectors = TestVectors.wordNet(trial, trial + 20, 3 + random.nextInt(60));
      StringBuilder text =
          new StringBuilder(random.nextBoolean() ? "" : "20 " + vectors.getFirst().length + "\n");
      for (float[] vector : vectors) {
        text.append(any(words));
        for (float value : vector) {
          text.append(' ').append(value);
        }
        text.append('\n');
      }
      assertReads(text.toString(), vectors);
    }
  }

  private void assertReads(String text, List<float[]> vectors) throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), text);
    try {
      assertThat(readAll(file)).as(text).containsExactlyElementsOf(vectors);
    } catch (InvalidInputException e) {
      throw new AssertionError(text, e);
    }
  }

  private String table(List<float[]> vectors) {
    String separator = any(List.of(",", ", ", ";", "\t", "|"));
    String lineEnd = any(List.of("\n", "\r\n", "\r", "\n\n"));
    String listSeparator = random.nextBoolean() ? null : any(List.of(", ", ",", " ", "\n "));
    boolean index = random.nextBoolean();
    boolean text = random.nextBoolean();
    boolean quoteAll = random.nextInt(4) == 0;
    char mark = listSeparator == null && random.nextInt(3) == 0 ? ',' : '.';
    DoubleFunction<String> number =
        any(
            List.of(
                v -> Float.toString((float) v),
                Double::toString,
                v -> String.format(Locale.ROOT, "%.18e", v)));
    String stem = any(List.of("", "emb_", "V", "dim "));
    List<List<String>> rows = new ArrayList<>();
    for (int row = random.nextBoolean() ? -1 : 0; row < vectors.size(); row++) {
      float[] vector = vectors.get(Math.max(row, 0));
      boolean header = row < 0;
      List<String> values =
          IntStream.range(0, vector.length)
              .mapToObj(d -> header ? stem + d : number.apply(vector[d]).replace('.', mark))
              .toList();
      List<String> cells = new ArrayList<>();
      if (index) {
        cells.add(header ? any(List.of("", "id")) : String.valueOf(row));
      }
      if (text) {
        cells.add(
            header
                ? "text"
                : any(List.of("a, b", "c; 12 d", "say \"e\"", "f\ng", "[1] h", "i|j\tk")));
      }
      if (listSeparator == null) {
        cells.addAll(values);
      } else {
        cells.add(header ? "embedding" : "[" + String.join(listSeparator, values) + "]");
      }
      rows.add(cells);
    }
    return rows.stream()
        .map(
            cells ->
                cells.stream()
                    .map(cell -> quoted(cell, separator, quoteAll))
                    .collect(joining(separator)))
        .collect(joining(lineEnd));
  }

  private static String quoted(String cell, String separator, boolean always) {
    return always
            || cell.contains(separator.substring(0, 1))
            || cell.contains("\"")
            || cell.contains("\n")
        ? '"' + cell.replace("\"", "\"\"") + '"'
        : cell;
  }
}
