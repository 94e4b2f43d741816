package io.github.qalpha.bench.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FilterPartTest {
  @Test
  void aLowerTargetThatIsSlowerIsCalledOut() {
    assertThat(FilterPart.slowdown(List.of(900.0, 800.0, 800.0, 300.0))).isEqualTo("No");
    assertThat(FilterPart.slowdown(List.of(800.0, 840.0, 700.0))).endsWith("noise: 5.0%");
    assertThat(FilterPart.slowdown(List.of(1000.0, 1100.0, 1210.0))).isEqualTo("**Yes**: 21.0%");
  }
}
