package io.github.qalpha.core.search;

import io.github.qalpha.core.math.Grouping;
import io.github.qalpha.core.math.Ranked;
import io.github.qalpha.core.math.Ranking;
import io.github.qalpha.core.math.Tally;
import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.stop.RescoreRule;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** The candidates that wait for a final score, and those that have one. */
final class Rescoring implements RescoreRule.Waiting {
  private final List<QueriedSegment> segments;
  private final Numbering numbering;
  private final @Nullable IntToLongFunction vectorOf;
  private final @Nullable Families families;
  private final Candidates candidates;
  private final RescoreRule rule;
  private long additionsSeen;

  /** Those from {@link #next} are waiting. Most are never reached, and so never sorted. */
  private Ranking queue = new Ranking(new long[0], 0);

  private int next;

  /** The vectors that were rescored or passed over, in earlier queues. */
  private final Set<Long> done = new HashSet<>();

  /** The candidates, best first, if some of them are related. */
  private long[] ranked = {};

  private double[] scores = new double[64];
  private int rescored;
  private int lastBeforeCut = -1;

  Rescoring(
      List<QueriedSegment> segments, Numbering numbering, Candidates candidates, RescoreRule rule) {
    this.segments = segments;
    this.candidates = candidates;
    this.rule = rule;
    this.numbering = numbering;
    this.vectorOf = candidates.kinship().vectors();
    IntToLongFunction parents = candidates.kinship().parents();
    this.families = parents == null ? null : new Families(parents);
  }

  /** Takes in what has been scanned since, and passes over needless copies. */
  void refresh(double minCompetitive) {
    boolean added = additionsSeen != candidates.additions();
    if (added || families != null) {
      additionsSeen = candidates.additions();
      requeue(added);
    }
    while (size() > 0 && rule.isNeedlessCopy(segment(0), estimate(0), minCompetitive)) {
      next++;
    }
  }

  private void requeue(boolean added) {
    for (int i = 0; i < next; i++) {
      done.add(vector(queue.at(i)));
    }
    boolean related = vectorOf != null || families != null;
    ranked = related && added ? candidates.ranked() : ranked;
    long[] entries = related ? ranked.clone() : candidates.entries();
    Tally queued = new Tally(vectorOf == null ? 0 : entries.length);
    if (families != null) {
      families.clearQueue();
    }
    int waiting = 0;
    for (long entry : entries) {
      if (!isDone(entry)
          && (vectorOf == null || queued.addIsFirst(vector(entry)))
          && (families == null || families.admit(entry))) {
        entries[waiting++] = entry;
      }
    }
    queue = new Ranking(entries, waiting);
    queue.sortUpTo(Math.min(waiting, candidates.k()));
    next = 0;
  }

  private boolean isDone(long entry) {
    return !done.isEmpty() && done.contains(vector(entry));
  }

  private long vector(long entry) {
    return vectorOf == null ? Ranked.index(entry) : vectorOf.applyAsLong(Ranked.index(entry));
  }

  @Override
  public int size() {
    return queue.size() - next;
  }

  @Override
  public double estimate(int candidate) {
    return candidates.similarity(queue.at(next + candidate));
  }

  @Override
  public int segment(int candidate) {
    return numbering.segment(Ranked.index(queue.at(next + candidate)));
  }

  @Override
  public boolean byParent() {
    return families != null;
  }

  @Override
  public double bestSibling(int candidate, DoubleUnaryOperator exactFor) {
    return families == null
        ? Double.NEGATIVE_INFINITY
        : families.bestSibling(queue.at(next + candidate), exactFor);
  }

  @Override
  public void passOver(int candidate) {
    if (families != null) {
      families.passOver(queue.at(next + candidate));
    }
    queue.moveUp(next + candidate, next++);
  }

  /** Whether the next candidates are among those that were dropped for want of room. */
  boolean needsMoreRoom() {
    return candidates.isCutAfter(lastBeforeCut) || (size() == 0 && candidates.isFull());
  }

  int rescored() {
    return rescored;
  }

  /** The rescored vectors that exceed a similarity. */
  int countAbove(double similarity) {
    int above = 0;
    for (int i = 0; i < rescored; i++) {
      above += scores[i] > similarity ? 1 : 0;
    }
    return above;
  }

  /** Rescores the first of the waiting, with all their reads in flight together. */
  void rescore(int count) throws IOException {
    int[] segmentOf = new int[count];
    Arrays.setAll(segmentOf, this::segment);
    Grouping groups = Grouping.of(segmentOf, segments.size());
    int[][] slots = new int[segments.size()][];
    for (int s = 0; s < slots.length; s++) {
      slots[s] = groups.members(s);
      for (int i = 0; i < slots[s].length; i++) {
        slots[s][i] = numbering.slot(Ranked.index(queue.at(next + slots[s][i])), s);
      }
      if (slots[s].length > 0) {
        segments.get(s).segment().rescorer().prefetch(slots[s]);
      }
    }
    if (rescored + count > scores.length) {
      scores = Arrays.copyOf(scores, 2 * (rescored + count));
    }
    for (int s = 0; s < slots.length; s++) {
      if (slots[s].length > 0) {
        QueriedSegment queried = segments.get(s);
        double[] exact = queried.segment().rescorer().collect(queried.lists().query(), slots[s]);
        for (int i = 0; i < exact.length; i++) {
          scores[rescored + groups.items()[groups.starts()[s] + i]] = exact[i];
        }
      }
    }
    for (int i = 0; i < count; i++) {
      int number = Ranked.index(queue.at(next + i));
      lastBeforeCut = candidates.isCutAfter(number) ? number : lastBeforeCut;
      rule.observe(segmentOf[i], estimate(i), scores[rescored + i]);
      if (families != null) {
        families.observe(queue.at(next + i), estimate(i), scores[rescored + i]);
      }
    }
    rescored += count;
    next += count;
  }
}
