package io.github.qalpha.input;

import static io.github.qalpha.input.Fixtures.assertRefused;
import static io.github.qalpha.input.Fixtures.column;
import static io.github.qalpha.input.Fixtures.readAll;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the samples, a tilde is a line end and a backtick a double quote. */
class TextInputTest {
  private static final List<float[]> VECTORS =
      List.of(new float[] {0.5f, -1.25f, 3.5f}, new float[] {0.25f, 2.5f, -0.75f});

  @TempDir Path folder;

  private static String nameFor(String sample) {
    return sample.matches("(\\{[`']|\\[\\[).*") ? "a.json" : "a.txt";
  }

  private Path write(String name, String sample) throws IOException {
    return Files.writeString(folder.resolve(name), sample.replace('~', '\n').replace('`', '"'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.5,-1.25,3.5~0.25,2.5,-0.75",
        "~ ~.5, -125e-2, +3.5~~  ~2.5E-1, 2.5, -.75~,,~",
        "0.5,-1.25,3.5,\r0.25,2.5,-0.75,\r\n",
        "`0.5`,`-1.25`,`3.5`~`0.25`,`2.5`,`-0.75`",
        "0,1,2~0.5,-1.25,3.5~0.25,2.5,-0.75",
        ",0,1,2~17,0.5,-1.25,3.5~4,0.25,2.5,-0.75",
        ",0.0E+00,1,2~17,0.5,-1.25,3.5~4,0.25,2.5,-0.75",
        "0,0.5,-1.25,3.5~1,0.25,2.5,-0.75",
        "x,y,z,label~0.5,-1.25,3.5,7~0.25,2.5,-0.75,3",
        "`V1` `V2` `V3`~`1` 0.5 -1.25 3.5~`2` 0.25 2.5 -0.75",
        "# d0,d1,d2~0.5,-1.25,3.5~0.25,2.5,-0.75",
        "e,e.1,e.2~0.5,-1.25,3.5~0.25,2.5,-0.75",
        "E_2,score,text,e_1,e_0~3.5,0.1,a,-1.25,0.5~-0.75,0.2,b,2.5,0.25",
        "Export of 2024,,~~a,b,c~0.5,-1.25,3.5~a,b,c~0.25,2.5,-0.75",
        "Details,,Counts~text,v,n~a,`[0.5, -1.25, 3.5]`,7~b,`[0.25, 2.5, -0.75]`,6",
        "sep=;~a;b;c~0,5;-1,25;3,5~0,25;2,5;-0,75",
        "`0,5`,`-1,25`,`3,5`~`0,25`,`2,5`,`-0,75`",
        "`\t0.5\t-1.25\t3.5~b\t0.25\t2.5\t-0.75",
        ", 0.5 -1.25 3.5~. . . 0.25 2.5 -0.75",
        "a 0,5 -1,25 3,5~b 0,25 2,5 -0,75",
        "id7,0.5;-1.25;3.5~id8,0.25;2.5;-0.75",
        "0.5,\u22121.25,3.5~0.25,2.5,\u22120.75",
        "[PAD] 0.5 -1.25 3.5~[ 0.25 2.5 -0.75",
        "2 3~941 0.5 -1.25 3.5~12 0.25 2.5 -0.75",
        "`0.5 -1.25 3.5`~`0.25 2.5 -0.75`",
        "{0.5,-1.25,3.5}~{0.25,2.5,-0.75}",
        "item;v~0;0.5|-1.25|3.5~1;0.25|2.5|-0.75",
        "a b\t0.5 -1.25 3.5~c\t0.25 2.5 -0.75",
        "id,v~1,[0.5, -1.25, 3.5]~2,[0.25, 2.5, -0.75]",
        "[ 0.5 -1.25 3.5 ]~[0.25 2.5 -0.75]",
        "v~`{0.5,-1.25,3.5}`~`(0.25, 2.5, -0.75)`",
        "`tensor([[0.5, -1.25, 3.5]], device='cuda:0')`~`[[0.25 2.5~ -0.75]]`",
        "`[np.float32(0.5), np.float32(-1.25), np.float32(3.5)]`~`[0.25, 2.5, -0.75]`",
        "ids,v,a,b~`[1, 2]`,`[0.5, -1.25, 3.5]`,0.1,0.2~`[1, 2, 3, 4]`,`[0.25, 2.5, -0.75]`,0.3,0.4",
        "[0.5, -1.25, 3.5]~[0.25, 2.5, -0.75]",
        "[[0.5, -1.25, 3.5], [`0.25`, `2.5`, `-0.75`],]",
        "{'v': [0.5, -1.25, 3.5], 'tags': ['1', '2']} // a~{'v': '[0.25, 2.5, -0.75]'}",
        "{`data`: [{`embedding`: [0.5, -1.25, 3.5]}, {`embedding`: [0.25, 2.5, -0.75]}]}",
        "{`ids`: [1, 2], `labels`: [0, 1], `v`: [[0.5, -1.25, 3.5], [0.25, 2.5, -0.75]]}",
        "{`a`: {`v`: [0.5, -1.25, 3.5]}, `b`: {`v`: [0.25, 2.5, -0.75]}}",
        "{`index`: {}}~{`v`: [0.5, -1.25, 3.5]}~{`delete`: {}}~{`create`: {}}~{`v`: null}~{`index`: {}}~{`v`: [0.25, 2.5, -0.75]}",
        "{`hits`: {`hits`: [{`fields`: {`v`: [0.5, -1.25, 3.5]}}, {}]}}~{`hits`: {`hits`: [{`fields`: {`v`: [0.25, 2.5, -0.75]}}]}}~{`hits`: {`hits`: []}}"
      })
  void readsTextAsPeopleWriteIt(String sample) throws IOException {
    assertThat(readAll(write(nameFor(sample), sample))).containsExactlyElementsOf(VECTORS);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-32LE, true",
    "UTF-32BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "windows-1252, false"
  })
  void readsEveryEncoding(Charset charset, boolean marked) throws IOException {
    for (String text :
        List.of(
            "0.5;-1.25;3.5;café\r\n0.25;2.5;-0.75;b\r\n",
            "{\"é\": [0.5, -1.25, 3.5]}\r\n{\"é\": [0.25, 2.5, -0.75]}")) {
      Path file =
          Files.writeString(
              folder.resolve(text.startsWith("{") ? "a.jsonl" : "a.csv"),
              (marked ? "\ufeff" : "") + text,
              charset);
      Selection selection = Selection.NONE;
      if (!marked && charset.name().startsWith("UTF-16")) {
        assertRefused(file, "it is not UTF-8, and has no byte-order mark; add --encoding");
        selection = Selection.of(null, null, 0, null, null, charset);
      }
      assertThat(readAll(selection, file)).containsExactlyElementsOf(VECTORS);
    }
  }

  @Test
  void theSeparatorCanBeNamed() throws IOException {
    Path file = write("a.csv", "7,1;2;3~8,4;5;6");
    assertThat(readAll(file)).containsExactly(new float[] {7.1f, 2, 3}, new float[] {8.4f, 5, 6});
    assertThat(readAll(Selection.of(null, null, 0, null, ',', StandardCharsets.UTF_8), file))
        .containsExactly(new float[] {1, 2, 3}, new float[] {4, 5, 6});
  }

  @Test
  void jsonInATextFileNeedsTheFlag() throws IOException {
    Path file = write("a.txt", "{`v`: [0.5, -1.25, 3.5]}~{`v`: [0.25, 2.5, -0.75]}");
    assertRefused(file, "it is JSON, not a table; add --format json");
    assertThat(readAll(Fixtures.format("json"), file)).containsExactlyElementsOf(VECTORS);
  }

  @Test
  void wholeNumbersAreDataUnlessTheyCountTheRows() throws IOException {
    assertThat(readAll(write("a.csv", "id,v~7,1;2;3~9,4;5;6")))
        .containsExactly(new float[] {1, 2, 3}, new float[] {4, 5, 6});
    assertThat(readAll(write("a.csv", "0,1,2~3,4,5")))
        .containsExactly(new float[] {0, 1, 2}, new float[] {3, 4, 5});
    assertThat(readAll(write("a.csv", "0,9,4~1,0,255~2,7,7")))
        .containsExactly(new float[] {9, 4}, new float[] {0, 255}, new float[] {7, 7});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "941,0.5,-1.25,3.5~12,0.25,2.5,-0.75 | '1:3' (3 dimensions), '0:3' (4 dimensions) | 1:3",
        "0.5,-1.25,3.5,1~0.25,2.5,-0.75,1 | '0:2' (3 dimensions), '0:3' (4 dimensions) | 0:2",
        "x,1,2~0.5,-1.25,3.5~0.25,2.5,-0.75 | '*' (2 dimensions), '0:2' (3 dimensions) | x:2",
        "a0,a1,b0,b1,b2~1.5,2.5,0.5,-1.25,3.5~1.5,2.5,0.25,2.5,-0.75 | 'a*' (2 dimensions), 'b*' (3 dimensions) | b*",
        "t,Body~`[1, 2]`,`[0.5, -1.25, 3.5]`~`[3, 4]`,`[0.25, 2.5, -0.75]` | 't' (2 dimensions), 'Body' (3 dimensions) | body",
        "{`at`: [1.5, 2], `d`: {`v`: [0.5, -1.25, 3.5]}}~{`at`: [1.5, 2], `d`: {`v`: [0.25, 2.5, -0.75]}} | 'at' (2 dimensions), 'd.v' (3 dimensions) | v",
        "{`ann`: [[0.5, -1.25, 3.5], [0.25, 2.5, -0.75]], `bob`: [[1, 2, 3], [4, 5, 6]]} | 'ann' (3 dimensions), 'bob' (3 dimensions) | ann"
      })
  void listsTheCandidatesAndTakesOne(String sample, String candidates, String name)
      throws IOException {
    Path file = write(nameFor(sample), sample);
    String noun = sample.startsWith("{") ? "key" : "column";
    assertRefused(
        file,
        "more than one "
            + noun
            + " could hold the vectors; choose with --column from "
            + candidates);
    assertRefused(file, column("other"), "--column 'other' names no single " + noun);
    assertThat(readAll(column(name), file)).containsExactlyElementsOf(VECTORS);
  }

  @Test
  void aStarTakesEveryKey() throws IOException {
    Path file = write("a.json", "{`ann`: [[0.5, -1.25, 3.5]], `bob`: [[0.25, 2.5, -0.75]]}");
    assertThat(readAll(column("*"), file)).containsExactlyElementsOf(VECTORS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "csv | a,b~0.5,1.5~~0.5,n/a~0.5,1.5 | row 1 (line 4): column 1 is 'n/a', not a number like -1234.5; remove",
        "csv | ,1.5,2.5~0.5,1.5,2.5~0.5,1.5,2.5 | row 0 (line 1): column 0 is empty",
        "csv | 0.5,1.5~0.5,1.5~0.5,1f | row 2 (line 3): column 1 is '1f'",
        "csv | 0.5,1.5~0.5,1.5~0.5,nan | row 2 (line 3): column 1 is 'nan'",
        "csv | 0.5,1.5~0.5,1.5,2.5~0.5,1.5,2.5 | row 0 (line 1): other rows have 3 cells",
        "csv | 0,5;1,5~0,5;1.234,5~0,5;1,5 | row 1 (line 2): column 1 is '1.234,5', not a number like -1234,5",
        "csv | 1,234;567~890;2,001 | the comma in '1,234' may mark decimals or thousands",
        "csv | a,0.5,1.5~b,0.25,1.5~Total,0.75,3.0 | row 2 (line 3): it holds the totals",
        "csv | id,v~1,`[0.5, 1.5]`~2,`[0.5, 1.5, 2.5]` | row 1 (line 3): it has 3 values, but the rows before it have 2",
        "csv | id,v~1,`[0.5, 1.5]`~2,`[0.5, 1` | row 1 (line 3): the list has no closing bracket",
        "csv | id,v~1,`[0.5, 1.5]`~2,`[0.5, 1 | row 1 (line 3): a quote is not closed",
        "csv | v~`[[0.5, 1.5], [2.5, 3.5]]` | row 0 (line 2): ', [2.5, 3.5]]' follows the list",
        "csv | id,text~1,a~2,b | it has neither columns of numbers nor a column of lists",
        "csv | a,b,c | it holds no vectors",
        "txt | [0.5 1.5 2.5~ 3.5 4.5 5.5]~[0.5 1.5 2.5~ 3.5 4.5 5.5] | row 0 (line 1): ",
        "vec | a 0.5 1.5~b 0.5 1.5~c 0.5 | row 2 (line 3): other rows have 3 cells, and this one, which starts with 'c', has 2",
        "json | [[0.5, 1.5],~[0.5, null]] | row 1 (line 2): column 1 is 'null'",
        "json | [[0.5, 1.5],~[null, 1.5]] | row 1 (line 2): column 0 is 'null'",
        "jsonl | {`v`: [0.5, 1.5]}~{`v`: [null, null, 1.5]} | row 1 (line 2): column 0 is 'null'",
        "json | [[0.5, 1.5],~[0.5, 1 | row 1 (line 2): not readable as JSON (it ends too soon)",
        "json | [[0.5, 1.5],~[0.5, NaN]] | row 1 (line 2): column 1 is NaN",
        "json | [[0.5, 1.5]~[0.5, 1.5]] | row 1 (line 2): not readable as JSON (Unexpected character ('['",
        "json | {`a`: `b`} | it holds no list of numbers",
        "jsonl | {`v`: [0.5, 1.5]}~{`v`: 7} | row 1 (line 2): '7' stands where its vector should",
        "json | {`data`: [{`embedding`: `AAAAPwAAoL8=`}, {`embedding`: `AAAAPwAA`}]} | row 1 (line 1): 'AAAAPwAA' is not float32 values in base64",
        "jsonl | {`v`: [0.5, 1.5]}~{`v`: [0.5]} | row 1 (line 2): it has 1 values"
      })
  void namesTheRowTheCauseAndTheFix(String extension, String sample, String cause)
      throws IOException {
    assertRefused(write("a." + extension, sample), cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "csv | id,v~1,~2,`[0.5, -1.25, 3.5]`~3,null~4,None~5,[]~6,`[0.25, 2.5, -0.75]` | 4",
        "csv | id,a,b,c~1,,,~2,0.5,-1.25,3.5~3,NULL,NULL,NULL~4,0.25,2.5,-0.75 | 2",
        "json | [null, [0.5, -1.25, 3.5], [], [0.25, 2.5, -0.75]] | 2",
        "jsonl | {`v`: null}~{`v`: [0.5, -1.25, 3.5]}~{`id`: 2}~{`v`: ``}~{`v`: [0.25, 2.5, -0.75]} | 3",
        "jsonl | {`d`: {}}~{`d`: {`v`: [0.5, -1.25, 3.5]}}~{`d`: null}~{`d`: {`v`: [0.25, 2.5, -0.75]}} | 2",
        "ndjson | {`index`: {}}~{`v`: [0.5, -1.25, 3.5]}~{`index`: {}}~{`t`: 1}~{`index`: {}}~{`v`: [0.25, 2.5, -0.75]} | 1"
      })
  void rowsWithoutAVectorAreLeftOutAndCounted(String extension, String sample, int leftOut)
      throws IOException {
    Path file = write("a." + extension, sample);
    assertThat(readAll(file)).containsExactlyElementsOf(VECTORS);
    assertThat(VectorFile.open(file).leftOut()).isEqualTo(leftOut);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"[0.5, -1.25, 3.5] | [0.25, 2.5, -0.75]", "`AAAAPwAAoL8AAGBA` | `AACAPgAAIEAAAEC/`"})
  void readsOpenAiBatchOutputWithFailedRequests(String first, String second) throws IOException {
    String answered =
        "{`custom_id`: `abcd`, `response`: {`status_code`: 200, `body`: {`data`: [{`index`: 0, `embedding`: %s}], `usage`: {}}}, `error`: null}~";
    Path file =
        write(
            "batch.jsonl",
            "{`response`: {`status_code`: 400, `body`: {`error`: {`message`: `too long`}}}}~"
                + answered.formatted(first)
                + "{`response`: null, `error`: {`code`: `batch_expired`}}~"
                + answered.formatted(second));
    assertThat(readAll(file)).containsExactlyElementsOf(VECTORS);
    assertThat(VectorFile.open(file).leftOut()).isEqualTo(2);
  }

  @Test
  void findsAFaultFarBelowTheHead() throws IOException {
    assertRefused(
        write("a.csv", "0.5,1.5~".repeat(5000) + "0.5,x"), "row 5000 (line 5001): column 1 is 'x'");
    assertRefused(
        write("a.json", "[" + "[0.5,1.5],~".repeat(5000) + "[0.5]]"),
        "row 5000 (line 5001): it has 1");
  }
}
