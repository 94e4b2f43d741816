package io.github.qalpha.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Times settings side by side. They take turns in short passes, so that a slow spell of the machine
 * hits all alike, and each pass counts at its best. That is one heat; heats are repeated until two
 * in a row agree.
 */
public final class Race {
  /** The most by which two heats may differ on any setting's speed. */
  public static final double AGREEMENT = 0.15;

  private static final int PASSES = 4;
  private static final int ROUNDS_PER_HEAT = 3;
  private static final int MIN_QUERIES = 40;

  /** About the calls after which the JVM has fully compiled a query's outer methods. */
  private static final int WARM_UP_QUERIES = 15_000;

  private final Map<Setting, Lane> lanes = new LinkedHashMap<>();

  /**
   * How long to take.
   *
   * @param roundSeconds a slow setting is timed on as many of its queries as take this long
   * @param warmUpSeconds the most that each setting runs before it is timed
   */
  public record Pace(double roundSeconds, double warmUpSeconds, int maxHeats) {
    public static final Pace QUICK = new Pace(0.03, 0.03, 3);
    public static final Pace CAREFUL = new Pace(0.15, 0.3, 5);
    public static final Pace THOROUGH = new Pace(0.4, 2, 4);
  }

  private Race() {}

  /** Times this thread's CPU. */
  public static Race run(Collection<Setting> settings, Pace pace) throws IOException {
    Race race = new Race();
    for (Setting setting : new LinkedHashSet<>(settings)) {
      race.lanes.put(setting, new Lane(setting, pace));
    }
    for (int heat = 0; heat < pace.maxHeats() && race.disagreement() > AGREEMENT; heat++) {
      race.runHeat();
    }
    return race;
  }

  /** Gives the compiler its turn, for at most so long, and returns the seconds of one query. */
  public static double warmUp(Setting setting, double seconds) throws IOException {
    int queries = setting.task().queries().size();
    // A handful of queries are not worth compiling for.
    long limit = Math.min(WARM_UP_QUERIES, (long) queries * queries);
    int done = 0;
    double start = CpuClock.threadSeconds();
    do {
      setting.hits(done++ % queries);
    } while (done < limit && CpuClock.threadSecondsSince(start) < seconds);
    return CpuClock.threadSecondsSince(start) / done;
  }

  private void runHeat() throws IOException {
    lanes.values().forEach(Lane::startHeat);
    for (int turn = 0; turn < ROUNDS_PER_HEAT * PASSES; turn++) {
      for (Lane lane : lanes.values()) {
        lane.runPass(turn % PASSES);
      }
    }
  }

  /** Queries per second. */
  public double speed(Setting setting) {
    return Objects.requireNonNull(lanes.get(setting)).speed();
  }

  /** The most by which the last two heats differ on a setting's speed, as a share. */
  public double disagreement() {
    return lanes.values().stream().mapToDouble(Lane::disagreement).max().orElse(0);
  }

  private static final class Lane {
    private final Setting setting;
    private final int queries;

    /** For each heat, each pass's least seconds. */
    private final List<double[]> heats = new ArrayList<>();

    Lane(Setting setting, Pace pace) throws IOException {
      this.setting = setting;
      double affordable = pace.roundSeconds() / warmUp(setting, pace.warmUpSeconds());
      queries = (int) Math.min(setting.task().queries().size(), Math.max(MIN_QUERIES, affordable));
    }

    void startHeat() {
      heats.add(DoubleStream.generate(() -> Double.MAX_VALUE).limit(PASSES).toArray());
    }

    void runPass(int pass) throws IOException {
      double start = CpuClock.threadSeconds();
      for (int query = pass; query < queries; query += PASSES) {
        setting.hits(query);
      }
      double seconds = CpuClock.threadSecondsSince(start);
      heats.getLast()[pass] = Math.min(heats.getLast()[pass], seconds);
    }

    double speed() {
      return queries
          / IntStream.range(0, PASSES)
              .mapToDouble(
                  pass -> heats.stream().mapToDouble(heat -> heat[pass]).min().orElseThrow())
              .sum();
    }

    double disagreement() {
      if (heats.size() < 2) {
        return Double.POSITIVE_INFINITY;
      }
      double last = DoubleStream.of(heats.getLast()).sum();
      double before = DoubleStream.of(heats.get(heats.size() - 2)).sum();
      return Math.max(last / before, before / last) - 1;
    }
  }
}
