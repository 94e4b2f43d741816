package io.github.qalpha.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BytesTest {
  @ParameterizedTest
  @CsvSource({"0, 0 B", "999, 999 B", "1000, 1.0 kB", "128000, 128.0 kB", "2500000000, 2.5 GB"})
  void hasAUnitInTextAndNoneInJson(long count, String text) throws IOException {
    assertThat(new Bytes(count)).hasToString(text);
    assertThat(Json.of(new Bytes(count))).isEqualTo(Long.toString(count));
  }
}
