package io.github.qalpha.cli.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the settings that reach a recall, for one index and one task, and grades each once. */
public final class Sweep {
  private static final int STRIDE = 4;

  /** So many queries that fall short by so much show that all of them would fall short. */
  private static final int SCREENING_QUERIES = 100;

  private static final double HOPELESS_SHORTFALL = 0.04;

  private final double target;
  private final Map<String, Grade> grades = new HashMap<>();

  public Sweep(double target) {
    this.target = target;
  }

  public Grade grade(Setting setting) throws IOException {
    Grade grade = grades.get(setting.label());
    if (grade == null) {
      grade = Grade.of(setting);
      grades.put(setting.label(), grade);
    }
    return grade;
  }

  /** The fastest setting that reaches the target, or the one of most recall if none does. */
  public Setting best(List<List<Setting>> ladders) throws IOException {
    List<Setting> finalists = new ArrayList<>();
    for (List<Setting> ladder : ladders) {
      firstToReach(ladder).ifPresent(finalists::add);
    }
    if (finalists.isEmpty()) {
      Setting closest = ladders.getFirst().getLast();
      for (List<Setting> ladder : ladders) {
        if (screen(ladder.getLast()) > screen(closest)) {
          closest = ladder.getLast();
        }
      }
      return closest;
    }
    if (finalists.size() == 1) {
      return finalists.getFirst();
    }
    Race race = Race.run(finalists, Race.Pace.QUICK);
    return Collections.max(finalists, Comparator.comparingDouble(race::speed));
  }

  /** Climbs in strides, since the top of a ladder is slow, and then steps back. */
  private Optional<Setting> firstToReach(List<Setting> ladder) throws IOException {
    int below = -1;
    int rung = 0;
    while (!reaches(ladder.get(rung))) {
      if (rung == ladder.size() - 1) {
        return Optional.empty();
      }
      below = rung;
      rung = Math.min(rung + STRIDE, ladder.size() - 1);
    }
    while (rung - below > 1) {
      int middle = (below + rung) / 2;
      if (reaches(ladder.get(middle))) {
        rung = middle;
      } else {
        below = middle;
      }
    }
    return Optional.of(ladder.get(rung));
  }

  private boolean reaches(Setting setting) throws IOException {
    return screen(setting) >= target - HOPELESS_SHORTFALL && grade(setting).recall() >= target;
  }

  private double screen(Setting setting) throws IOException {
    return grades.containsKey(setting.label())
            || setting.task().queries().size() <= SCREENING_QUERIES
        ? grade(setting).recall()
        : Grade.of(setting, SCREENING_QUERIES).recall();
  }

  /** The setting of this label and a few on either side, in the order of their ladder. */
  public static List<Setting> around(String label, List<List<Setting>> ladders) {
    for (List<Setting> ladder : ladders) {
      long rung = ladder.stream().map(Setting::label).toList().indexOf(label);
      if (rung >= 0) {
        return IntStream.of(-4, -2, 0, 2, 4)
            .map(step -> Math.clamp(rung + step, 0, ladder.size() - 1))
            .distinct()
            .mapToObj(ladder::get)
            .toList();
      }
    }
    throw new IllegalArgumentException("no ladder has the setting " + label);
  }
}
