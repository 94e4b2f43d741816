package io.github.qalpha.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the settings that reach a recall, for one index and one task, and grades each once. */
public final class Sweep {
  /** A ladder is climbed in about so many strides. */
  private static final int STRIDES = 8;

  private static final int FINALISTS = 3;

  /** So many queries that fall short by so much show that all of them would fall short. */
  private static final int SCREENING_QUERIES = 100;

  private static final double HOPELESS_SHORTFALL = 0.04;

  /** A setting that takes so many times as long as one that reaches the target cannot win. */
  private static final double HOPELESS_SLOWDOWN = 1.4;

  private final double target;
  private final Map<String, Grade> grades = new HashMap<>();
  private final Map<String, Screening> screenings = new HashMap<>();

  private record Screening(double recall, double seconds) {}

  private record Rung(List<Setting> ladder, Setting setting, double seconds) {}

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
    // Grading is slow, so the screening queries choose which ladders come first.
    List<Rung> rough = climb(ladders, true);
    rough.sort(Comparator.comparingDouble(Rung::seconds));
    Stream<List<Setting>> ordered =
        Stream.concat(rough.stream().map(Rung::ladder), ladders.stream());
    List<Setting> finalists =
        climb(ordered.distinct().toList(), false).stream().map(Rung::setting).toList();
    if (finalists.size() < 2) {
      return finalists.isEmpty() ? mostAccurate(ladders) : finalists.getFirst();
    }
    Race race = Race.run(finalists, Race.Pace.QUICK);
    return Collections.max(finalists, Comparator.comparingDouble(race::speed));
  }

  private List<Rung> climb(List<List<Setting>> ladders, boolean roughly) throws IOException {
    List<Rung> reached = new ArrayList<>();
    double tooLong = Double.POSITIVE_INFINITY;
    for (int i = 0; i < ladders.size() && (roughly || reached.size() < FINALISTS); i++) {
      Setting first = firstToReach(ladders.get(i), tooLong, roughly);
      if (first != null && screen(first).seconds() <= tooLong) {
        reached.add(new Rung(ladders.get(i), first, screen(first).seconds()));
        tooLong = Math.min(tooLong, HOPELESS_SLOWDOWN * screen(first).seconds());
      }
    }
    return reached;
  }

  private Setting mostAccurate(List<List<Setting>> ladders) throws IOException {
    Setting closest = ladders.getFirst().getLast();
    for (List<Setting> ladder : ladders) {
      if (screen(ladder.getLast()).recall() > screen(closest).recall()) {
        closest = ladder.getLast();
      }
    }
    return closest;
  }

  /** Climbs in strides, since the top of a ladder is slow, and then steps back. */
  private @Nullable Setting firstToReach(List<Setting> ladder, double tooLong, boolean roughly)
      throws IOException {
    int below = -1;
    int rung = 0;
    while (!highEnough(ladder.get(rung), tooLong, roughly)) {
      if (rung == ladder.size() - 1) {
        return null;
      }
      below = rung;
      rung = Math.min(rung + Math.ceilDiv(ladder.size(), STRIDES), ladder.size() - 1);
    }
    while (rung - below > 1) {
      int middle = (below + rung) / 2;
      if (highEnough(ladder.get(middle), tooLong, roughly)) {
        rung = middle;
      } else {
        below = middle;
      }
    }
    return ladder.get(rung);
  }

  /** Whether it reaches the target, or is so slow that no higher rung is worth trying. */
  private boolean highEnough(Setting setting, double tooLong, boolean roughly) throws IOException {
    Screening screening = screen(setting);
    return screening.seconds() > tooLong
        || (screening.recall() >= target - HOPELESS_SHORTFALL
            && (roughly ? screening.recall() : grade(setting).recall()) >= target);
  }

  private Screening screen(Setting setting) throws IOException {
    Screening screening = screenings.get(setting.label());
    if (screening == null) {
      int queries = Math.min(SCREENING_QUERIES, setting.task().queries().size());
      double start = CpuClock.threadSeconds();
      List<Hits> hits = setting.hitsOfFirst(queries);
      double seconds = CpuClock.threadSecondsSince(start);
      screening = new Screening(Grade.of(hits, setting.task().truth()).recall(), seconds);
      screenings.put(setting.label(), screening);
    }
    return screening;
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
