package io.github.qalpha.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.qalpha.core.QalphaOptions.Method;
import io.github.qalpha.core.QalphaOptions.Raw;
import io.github.qalpha.core.options.Key;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QalphaOptionsTest {
  @Test
  void typedAndTextFormsAgree() {
    assertThat(QalphaOptions.parse(" RVQ, p=256 ,m=08"))
        .isEqualTo(QalphaOptions.of(Method.RVQ).withM(8).withP(256))
        .hasToString("rvq,m=8,p=256");
    assertThat(
            QalphaOptions.AUTO
                .withBytes(20)
                .withLists(7)
                .withProbes(3)
                .withRescore(2.50)
                .withRecall(0.9))
        .hasToString("auto,bytes=20,lists=7,probes=3,rescore=2.5,recall=0.9");
    assertThat(QalphaOptions.of(Method.PQ).withK(16).withoutRescoring().withoutRawVectors())
        .hasToString("pq,k=16,raw=off,rescore=off");
    assertThat(QalphaOptions.parse("lists=1").method()).isEqualTo(Method.AUTO);
  }

  @Test
  void onlyRawOffDropsTheRawVectors() {
    QalphaOptions narrow = QalphaOptions.parse("raw=int8,rescore=3");
    assertThat(narrow.raw()).isEqualTo(Raw.INT8);
    assertThat(narrow.keepsRawVectors()).isTrue();
    assertThat(narrow.withRaw(Raw.BFLOAT16)).hasToString("auto,raw=bfloat16,rescore=3");
    assertThat(narrow.withRaw(Raw.EXACT)).hasToString("auto,rescore=3");
    assertThat(QalphaOptions.AUTO.raw()).isEqualTo(Raw.EXACT);
    assertThat(QalphaOptions.parse("raw=off").keepsRawVectors()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      hnsw                   | use one of [auto, pq, opq, rvq]
      ''                     | unknown method
      pq,                    | is not key=value
      pq,depth=3             | unknown option "depth"
      pq,m=8,m=9             | m is given twice
      pq,m=0                 | from 1 to 1024
      pq,m=99999999999       | from 1 to 1024
      pq,k=100               | a power of two from 2 to 4096
      pq,k=8192              | from 2 to 4096
      pq,p=131072            | from 1 to 65536
      recall=1               | from 0.5 to 0.999
      rescore=0.5            | off or a number from 1 to 10000
      rvq,m=65               | at most 64 layers
      pq,m=8,bytes=8         | cannot be used together
      lists=4,imi=4          | cannot be used together
      pq,prune=4             | use rvq
      rvq,m=4,layers=5       | exceeds the code's m=4
      opq,rotate=pca         | opq learns its own rotation
      raw=float16            | raw takes bfloat16 or int8 or off
      raw=off,rescore=3      | nothing to rescore from
      """)
  void namesTheLimitOrTheFix(String text, String message) {
    assertThatThrownBy(() -> QalphaOptions.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      pq,m=8          | 7    | m=8 sub-spaces do not fit in 7 dimensions
      auto            | 4097 | 1 to 4096 dimensions
      opq             | 3000 | at most 2048 dimensions
      axes=50         | 20   | exceeds the 20 dimensions
      rvq,m=64,k=4096 | 768  | over the limit of 16777216
      """)
  void namesWhatTheDimensionsRuleOut(String text, int dimensions, String message) {
    QalphaOptions options = QalphaOptions.parse(text);
    assertThatThrownBy(() -> options.checkDimensions(dimensions))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void randomTextIsRefusedOrReadsBack() {
    Random random = new Random(1);
    List<String> values =
        List.of(
            "0",
            "1",
            "2",
            "16",
            "-4",
            "4096",
            "2147483648",
            ".95",
            "1e3",
            "NaN",
            "off",
            "paper",
            "",
            "=",
            "\u0663",
            "\0");
    int accepted = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      StringBuilder text =
          new StringBuilder(List.of(Method.values()).get(random.nextInt(4)).toString());
      for (int keys = random.nextInt(4); keys > 0; keys--) {
        text.append(',')
            .append(List.of(Key.values()).get(random.nextInt(Key.values().length)))
            .append('=')
            .append(values.get(random.nextInt(values.size())));
      }
      if (random.nextInt(4) == 0) {
        text.setCharAt(random.nextInt(text.length()), (char) random.nextInt(300));
      }
      QalphaOptions options;
      try {
        options = QalphaOptions.parse(text.toString());
        options.checkDimensions(1 + random.nextInt(4096));
      } catch (IllegalArgumentException refusal) {
        assertThat(refusal)
            .isExactlyInstanceOf(IllegalArgumentException.class)
            .hasMessageContaining("; ");
        continue;
      }
      assertThat(QalphaOptions.parse(options.toString())).isEqualTo(options);
      accepted++;
    }
    assertThat(accepted).isBetween(2000, 18_000);
  }

  @Test
  void givesBackWhatWasSet() {
    QalphaOptions options = QalphaOptions.parse("pq,sample=0500,recall=.90");
    assertThat(options.get("sample")).contains("500");
    assertThat(options.get("m")).isEmpty();
    assertThat(options.recall()).isEqualTo(0.9);
    assertThat(QalphaOptions.AUTO.recall()).isEqualTo(0.95);
    assertThatThrownBy(() -> options.get("samples")).hasMessageContaining("unknown option");
  }
}
