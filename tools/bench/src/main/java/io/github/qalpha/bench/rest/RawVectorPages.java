package io.github.qalpha.bench.rest;

import io.github.qalpha.harness.PageCache;
import io.github.qalpha.harness.PageCache.Range;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.store.ByteArrayDataInput;

/** Finds the raw vectors of an index, in the files of a node that this process started. */
final class RawVectorPages {
  private static final String RAW = ".vec";
  private static final int PAGE_BYTES = 4096;

  /** Pages are evicted or kept in runs, since the kernel may cache several as one. */
  private static final int RUN_BYTES = 64 * PAGE_BYTES;

  private final List<Range> evicted = new ArrayList<>();
  private final Random random = new Random(0);
  private final double kept;

  private RawVectorPages(double kept) {
    this.kept = kept;
  }

  /**
   * All but a share of the pages. The index must have been flushed, since only pages that are on
   * the disk can be evicted.
   */
  static PageCache allBut(double kept, LiveIndex index, Nodes lone) throws IOException {
    RawVectorPages pages = new RawVectorPages(kept);
    pages.addFolder(lone.data(0).resolve("indices/" + index.uuid()));
    return new PageCache(lone.pids().getFirst(), pages.evicted);
  }

  private void addFolder(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder.toRealPath())) {
      for (Path file : files.sorted().toList()) {
        if (file.toString().endsWith(RAW)) {
          add(file, 0, Files.size(file));
        } else if (file.toString().endsWith(".cfe")) {
          addFromCompoundFile(file);
        }
      }
    }
  }

  private void addFromCompoundFile(Path table) throws IOException {
    Path file = Path.of(table.toString().replace(".cfe", ".cfs"));
    ByteArrayDataInput entries = new ByteArrayDataInput(Files.readAllBytes(table));
    entries.skipBytes(CodecUtil.indexHeaderLength("Lucene90CompoundEntries", ""));
    for (int left = entries.readVInt(); left > 0; left--) {
      String name = entries.readString();
      long offset = entries.readLong();
      long length = entries.readLong();
      if (name.endsWith(RAW)) {
        add(file, offset, length);
      }
    }
  }

  /** Pages shared with a neighbouring file stay. */
  private void add(Path file, long offset, long length) {
    long end = (offset + length) / PAGE_BYTES * PAGE_BYTES;
    long step = kept > 0 ? RUN_BYTES : Long.MAX_VALUE;
    for (long start = Math.ceilDiv(offset, PAGE_BYTES) * PAGE_BYTES, next;
        start < end;
        start = next) {
      next = Math.min(end, (start / step + 1) * step);
      if (random.nextDouble() >= kept) {
        evicted.add(new Range(file, start, next));
      }
    }
  }
}
