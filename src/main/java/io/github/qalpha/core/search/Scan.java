package io.github.qalpha.core.search;

import io.github.qalpha.core.scan.Candidates;
import io.github.qalpha.core.scan.ListScanner;
import io.github.qalpha.core.scan.ScannedSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Scans the lists that walks have passed. It gathers a share of what it has scanned so far, so that
 * their cache misses overlap. A long scan gathers more, and shares that among threads, a segment to
 * a task. Each task starts from what was known before, so threads cannot change the outcome.
 */
final class Scan {
  /** A scan that has read so many codes is worth sharing among threads. */
  private static final int SHARED_FROM = 1 << 18;

  /** A step takes lists until it adds this share to a walk, so that deciding costs little. */
  private static final int STEPS = 32;

  /** Scanning each step at once takes a tenth longer; gathering more overshoots the last step. */
  private static final int GATHERINGS = 8;

  private final List<ListWalk> walks;
  private final Candidates candidates;
  private final Results results;
  private final BooleanSupplier timeout;
  private final @Nullable ListScanner[] scanners;

  /** For each walk, the rank of its first list that is still to be scanned. */
  private final int[] due;

  private int scanned;
  private int gathered;
  private long codesRead;
  private final AtomicLong codesReadOnThreads = new AtomicLong();
  private boolean timedOut;

  Scan(List<ListWalk> walks, Candidates candidates, Results results) {
    this.walks = walks;
    this.candidates = candidates;
    this.results = results;
    this.timeout = results::timedOut;
    this.scanners = new ListScanner[walks.size()];
    this.due = new int[walks.size()];
  }

  long codesScanned() {
    return codesRead + codesReadOnThreads.get();
  }

  boolean timedOut() {
    return timedOut;
  }

  /** Scans nothing more, since time has run out. */
  void abandon() {
    timedOut = true;
  }

  /** Takes the next lists of a walk. */
  void take(int walk) throws IOException {
    ListWalk next = walks.get(walk);
    int end = next.passed() + next.passed() / STEPS;
    do {
      gathered += next.advance();
    } while (next.passed() < end && next.hasNext());
    if (gathered >= scanned / (codesRead < SHARED_FROM ? GATHERINGS : 2)) {
      finish();
    }
  }

  /** Scans what has been gathered. */
  void finish() throws IOException {
    if (gathered > 0) {
      scanned += gathered;
      gathered = 0;
      candidates.setTime(scanned);
      catchUp();
    }
  }

  /** Scans all the same lists again, to keep more candidates. */
  void repeat(int capacity) throws IOException {
    results.reserve((long) (capacity - candidates.capacity()) * Candidates.BYTES_EACH);
    candidates.clear(capacity);
    // What a second scan brings has not arrived recently.
    candidates.setTime(0);
    Arrays.fill(due, 0);
    catchUp();
    candidates.setTime(scanned);
  }

  private void catchUp() throws IOException {
    if (codesRead >= SHARED_FROM) {
      catchUpOnThreads();
      return;
    }
    for (int walk = 0; walk < due.length; walk++) {
      if (due[walk] < walks.get(walk).rank()) {
        catchUp(walk);
      }
    }
  }

  private void catchUp(int index) throws IOException {
    ListWalk walk = walks.get(index);
    ListScanner scanner = scanner(index);
    long readBefore = scanner.codesRead();
    timedOut = timedOut || !scanner.scan(due[index], walk.rank(), walk.segments());
    due[index] = walk.rank();
    codesRead += scanner.codesRead() - readBefore;
  }

  /** Walks of one ranking share a scanner, and so its narrowed table. */
  private ListScanner scanner(int index) {
    ListScanner scanner = scanners[index];
    if (scanner == null) {
      ListWalk walk = walks.get(index);
      scanner = walk.scanner(candidates, timeout);
      for (int other = 0; other < scanners.length; other++) {
        if (walks.get(other).scansLike(walk)) {
          scanners[other] = scanner;
        }
      }
    }
    return scanner;
  }

  private void catchUpOnThreads() throws IOException {
    List<Callable<Candidates>> tasks = new ArrayList<>();
    for (int index = 0; index < due.length; index++) {
      ListWalk walk = walks.get(index);
      int from = due[index];
      due[index] = walk.rank();
      if (from < walk.rank()) {
        walk.segments().forEach(segment -> tasks.add(() -> scanAlone(walk, segment, from)));
      }
    }
    results.invokeAll(tasks).forEach(candidates::addAll);
    timedOut = results.timedOut();
  }

  private Candidates scanAlone(ListWalk walk, ScannedSegment segment, int from) throws IOException {
    Candidates found = candidates.branch();
    ListScanner scanner = walk.scanner(found, timeout);
    scanner.scan(from, walk.rank(), List.of(segment));
    codesReadOnThreads.addAndGet(scanner.codesRead());
    return found;
  }
}
