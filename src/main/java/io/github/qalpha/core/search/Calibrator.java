package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Shortlist;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.partition.Partition.Probe;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Measures a segment's {@link Calibration} by searching it for vectors that training left out. */
public record Calibrator(
    CodeIndex index, RecordStore store, List<Question> questions, Workers workers) {
  private static final int FEWEST_ANSWERS = 500;
  private static final int MAX_DEPTH = 1000;

  /**
   * A vector of the segment, used as a query.
   *
   * @param slot its own, which a search finds and a real query would not
   * @param answers the slots of its true neighbours
   */
  public record Question(float[] vector, int slot, int[] answers) {}

  public Calibration calibrate(Options options) {
    int records = index.cells().records();
    if (answers() < FEWEST_ANSWERS) {
      return Calibration.everything(records);
    }
    int[][] visits = forEachQuestion(i -> reachesNeeded(questions.get(i)));
    int[] reaches = Calibration.curve(joined(visits), CodeScan.reachOfAll(records));
    int layers = options.integer(Key.LAYERS, Integer.MAX_VALUE);
    Effort wide = Effort.reaching(new Calibration(reaches, reaches).reach(0.96), layers);
    int[][] ranks = forEachQuestion(i -> depthsNeeded(questions.get(i), visits[i], wide));
    return new Calibration(reaches, Calibration.curve(joined(ranks), MAX_DEPTH));
  }

  /** The share of true neighbours among the candidates that a search with this effort rescores. */
  public float recall(Effort effort) {
    int depth = effort.rescoring() == Effort.Rescoring.OFF ? effort.k() : effort.depth();
    int[][] found =
        forEachQuestion(
            i -> {
              int[] slots = candidates(questions.get(i), effort, depth);
              return Arrays.stream(questions.get(i).answers())
                  .filter(a -> rank(slots, a).isPresent())
                  .toArray();
            });
    return answers() == 0 ? 1 : joined(found).length / (float) answers();
  }

  private int answers() {
    return questions.stream().mapToInt(question -> question.answers().length).sum();
  }

  private int[][] forEachQuestion(IntFunction<int[]> action) {
    int[][] results = new int[questions.size()][];
    workers.inOrder(results.length, i -> results[i] = action.apply(i));
    return results;
  }

  private static int[] joined(int[][] parts) {
    return Arrays.stream(parts).flatMapToInt(Arrays::stream).toArray();
  }

  /** For each answer, the reach with which a scan just comes to its list. */
  private int[] reachesNeeded(Question question) {
    int[] lists = Arrays.stream(question.answers()).map(index.cells()::listOf).toArray();
    int[] needs = new int[lists.length];
    CodeScan scan = new CodeScan(index, store, question.vector());
    Probe probe = scan.probe();
    int list = probe.next();
    float bestScore = probe.score();
    int visited = 0;
    for (int missing = lists.length; missing > 0; list = probe.next()) {
      for (int answer = 0; answer < lists.length; answer++) {
        if (lists[answer] == list) {
          needs[answer] =
              index.isGiant(question.answers()[answer])
                  ? 1
                  : (int) (visited * scan.remoteness(bestScore, probe.score()) + 1);
          missing--;
        }
      }
      visited += index.cells().listSize(list);
    }
    return needs;
  }

  /** For each answer in the lists that {@code effort} visits, its rank by the codes. */
  private int[] depthsNeeded(Question question, int[] reachesNeeded, Effort effort) {
    int[] reached =
        IntStream.range(0, reachesNeeded.length)
            .filter(answer -> reachesNeeded[answer] <= effort.reach())
            .map(answer -> question.answers()[answer])
            .toArray();
    // A long shortlist is slow to keep, and few questions need one.
    int[] ranks = ranks(reached, candidates(question, effort, MAX_DEPTH / 8));
    return Arrays.stream(ranks).allMatch(rank -> rank < MAX_DEPTH)
        ? ranks
        : ranks(reached, candidates(question, effort, MAX_DEPTH));
  }

  private int[] ranks(int[] answers, int[] candidates) {
    return Arrays.stream(answers)
        .map(answer -> rank(candidates, answer).orElse(MAX_DEPTH))
        .toArray();
  }

  private OptionalInt rank(int[] candidates, int answer) {
    if (index.isGiant(answer)) {
      return OptionalInt.of(1);
    }
    for (int i = 0; i < candidates.length; i++) {
      if (candidates[i] == answer) {
        return OptionalInt.of(i + 1);
      }
    }
    return OptionalInt.empty();
  }

  private int[] candidates(Question question, Effort effort, int count) {
    try {
      int capacity = Math.min(count, index.cells().records()) + 1;
      Shortlist shortlist =
          new CodeScan(index, store, question.vector())
              .run(effort, capacity, SlotFilter.ALL, () -> false);
      return Arrays.stream(shortlist.indexes())
          .filter(slot -> slot != question.slot())
          .limit(count)
          .toArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
