package io.github.qalpha.elasticsearch.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldOptionsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          off                        | off
          pq, k=16, m=8              | pq,m=8,k=16
          model=A.bin                | auto,model=A.bin
          model=a,recall=0.99        | auto,recall=0.99,model=a
          auto, model=a, rescore=off | auto,rescore=off,model=a
          """)
  void hasOneCanonicalForm(String text, String canonical) {
    assertThat(FieldOptions.parse(text)).hasToString(canonical);
    assertThat(FieldOptions.parse(canonical)).isEqualTo(FieldOptions.parse(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          model=          | must name a file
          model=..        | must name a file
          model=/a        | must name a file
          model=a/b       | must name a file
          model=a\\b      | must name a file
          model=a,model=b | more than once
          model=a,raw=off | _source
          raw=int8        | _source
          off,m=8         | unknown method
          """)
  void explainsMistakes(String text, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FieldOptions.parse(text))
        .withMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bfloat16 | auto         | auto,raw=bfloat16
          bfloat16 | raw=bfloat16 | auto,raw=bfloat16
          bfloat16 | model=a      | auto,raw=bfloat16,model=a
          bfloat16 | off          | off
          float    | pq           | pq
          """)
  void keepsRawVectorsAsWideAsTheElements(String elementType, String text, String fitted) {
    MappedField field = new MappedField("field [v]", Map.of("element_type", elementType));
    assertThat(FieldOptions.parse(text).fittedTo(field)).hasToString(fitted);
  }
}
