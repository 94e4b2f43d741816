package io.github.qalpha.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.input.Similarity;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SweepTest {
  private static final int QUERIES = 200;
  private static final List<float[]> POINTS =
      IntStream.range(0, QUERIES).mapToObj(row -> new float[] {row}).toList();
  private static final Task TASK =
      Task.of(new Workload(POINTS, POINTS, Similarity.EUCLIDEAN), 1, Progress.SILENT);

  /** Setting n answers n queries in every twenty rightly. */
  private static List<Setting> ladder(int top) {
    return IntStream.rangeClosed(0, top)
        .mapToObj(n -> new Setting("n=" + n, TASK, query -> answer((int) query[0], n)))
        .toList();
  }

  private static Hits answer(int row, int right) {
    return new Hits(row % 20 < right ? new int[] {row} : new int[0], right);
  }

  @Test
  void findsTheFirstRungThatReachesEachTarget() throws IOException {
    for (int n = 1; n <= 20; n++) {
      assertThat(new Sweep(n / 20.0).best(List.of(ladder(20))).label()).isEqualTo("n=" + n);
    }
  }

  @Test
  void settlesForTheMostRecall() throws IOException {
    assertThat(new Sweep(0.95).best(List.of(ladder(7), ladder(11), ladder(9))).label())
        .isEqualTo("n=11");
  }

  @Test
  void aCurveStaysOnItsLadder() {
    assertThat(Sweep.around("n=1", List.of(ladder(4))))
        .extracting(Setting::label)
        .containsExactly("n=0", "n=1", "n=3", "n=4");
  }

  @Test
  void aRaceLetsSettingsTakeTurns() throws IOException {
    StringBuilder order = new StringBuilder();
    List<Setting> settings =
        Stream.of("a", "b")
            .map(name -> new Setting(name, TASK, query -> answer(order.append(name).length(), 0)))
            .toList();
    Race race = Race.run(settings, Race.Pace.QUICK);
    // One turn to warm up, and then at least two heats of twelve passes.
    assertThat(order.toString().replaceAll("a+b+", "!")).matches("!{25,}");
    assertThat(race.speed(settings.getFirst())).isPositive().isFinite();
  }
}
