package io.github.qalpha.bench.rest;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import io.github.qalpha.harness.PageCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.store.ByteArrayDataInput;

/**
 * The raw vectors of an index, in the memory of a node that this process started. Evicting them
 * needs 64-bit Linux 5.10 or newer, and {@code CAP_SYS_NICE}.
 */
final class RawVectorPages {
  private static final String RAW = ".vec";
  private static final int PAGE_BYTES = 4096;

  /** Pages are evicted or kept in runs, since the kernel may cache several as one. */
  private static final int RUN_BYTES = 64 * PAGE_BYTES;

  private static final long PIDFD_OPEN = 434;
  private static final long PROCESS_MADVISE = 440;
  private static final long MADV_PAGEOUT = 21;
  private static final int POSIX_FADV_DONTNEED = 4;

  private interface LibC extends Library {
    int syscall(long number, Object... arguments) throws LastErrorException;

    int open(String path, int flags) throws LastErrorException;

    int close(int descriptor);

    int posix_fadvise(int descriptor, long offset, long length, int advice);
  }

  private record Run(Path file, long start, long end) {}

  private final LibC libc = Native.load("c", LibC.class);
  private final List<Run> runs = new ArrayList<>();
  private final long pid;

  /** The index must have been flushed, since only pages that are on the disk can be evicted. */
  RawVectorPages(LiveIndex index, Nodes lone) throws IOException {
    pid = lone.pids().getFirst();
    try (Stream<Path> files = Files.walk(lone.data(0).resolve("indices/" + index.uuid()))) {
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
    for (long start = Math.ceilDiv(offset, PAGE_BYTES) * PAGE_BYTES;
        start < end;
        start = runs.getLast().end()) {
      runs.add(new Run(file, start, Math.min(end, (start / RUN_BYTES + 1) * RUN_BYTES)));
    }
  }

  /** Brings back what was evicted. */
  void load() throws IOException {
    PageCache.load(runs.stream().map(Run::file).distinct().filter(Files::exists).toList());
  }

  /** Evicts all but a share of the pages; the same ones each time. */
  void evict(double kept) throws IOException {
    List<String> mappings =
        Files.readAllLines(proc("maps")).stream()
            .filter(line -> line.contains("/indices/"))
            .toList();
    Random random = new Random(0);
    int process = libc.syscall(PIDFD_OPEN, pid, 0L);
    try {
      for (Run run : runs.stream().filter(any -> random.nextDouble() >= kept).toList()) {
        mappings.stream()
            .filter(mapping -> mapping.endsWith(run.file().toString()))
            .forEach(mapping -> pageOut(process, run, mapping));
        int file = libc.open(run.file().toString(), 0);
        libc.posix_fadvise(file, run.start(), run.end() - run.start(), POSIX_FADV_DONTNEED);
        libc.close(file);
      }
    } finally {
      libc.close(process);
    }
  }

  /** A mapping reads "from-to permissions offset …", in hexadecimal. */
  private void pageOut(long process, Run run, String mapping) {
    String[] columns = mapping.split("[- ]", 3);
    long from = Long.parseLong(columns[0], 16);
    long size = Long.parseLong(columns[1], 16) - from;
    long offset = Long.parseLong(columns[2].split(" ", 3)[1], 16);
    long start = Math.max(run.start(), offset);
    long end = Math.min(run.end(), offset + size);
    if (start < end) {
      long[] pages = {from + start - offset, end - start};
      libc.syscall(PROCESS_MADVISE, process, pages, 1L, MADV_PAGEOUT, 0L);
    }
  }

  /** What the node has read from the disk since it started. */
  long bytesRead() throws IOException {
    String key = "read_bytes: ";
    return Files.readAllLines(proc("io")).stream()
        .filter(line -> line.startsWith(key))
        .mapToLong(line -> Long.parseLong(line.substring(key.length())))
        .sum();
  }

  private Path proc(String file) {
    return Path.of("/proc", Long.toString(pid), file);
  }
}
