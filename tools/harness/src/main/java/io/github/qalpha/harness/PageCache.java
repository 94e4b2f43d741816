package io.github.qalpha.harness;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.util.Constants;

/**
 * Moves parts of files that a process has mapped out of Linux's page cache, or into it. For a
 * process other than this one it needs Linux 5.10 or newer, and {@code CAP_SYS_NICE}.
 */
public record PageCache(long pid, List<Range> ranges) {
  private static final int READ_ONLY = 0;
  private static final long PIDFD_OPEN = 434;
  private static final long PROCESS_MADVISE = 440;
  private static final long MADV_PAGEOUT = 21;

  /** Both MADV_DONTNEED and POSIX_FADV_DONTNEED. */
  private static final int DONT_NEED = 4;

  /** Some bytes of a file, from the start of a page. The path is the real one. */
  public record Range(Path file, long start, long end) {}

  private interface LibC extends Library {
    LibC INSTANCE = Native.load("c", LibC.class);

    int syscall(long number, Object... arguments) throws LastErrorException;

    int open(String path, int flags) throws LastErrorException;

    int close(int descriptor);

    int madvise(long address, long length, int advice) throws LastErrorException;

    int posix_fadvise(int descriptor, long offset, long length, int advice);
  }

  static boolean canEvict() {
    return Constants.JRE_IS_64BIT && Files.isReadable(Path.of("/proc/self/io"));
  }

  /** Unmaps the pages first, since the kernel drops only those that nothing maps. */
  public void evict() throws IOException {
    List<String> mappings = proc("maps");
    for (Range range : ranges) {
      String name = range.file().toString();
      mappings.stream().filter(line -> line.endsWith(name)).forEach(line -> unmap(range, line));
      int file = LibC.INSTANCE.open(name, READ_ONLY);
      int error =
          LibC.INSTANCE.posix_fadvise(file, range.start(), range.end() - range.start(), DONT_NEED);
      LibC.INSTANCE.close(file);
      if (error != 0) {
        throw new IOException("posix_fadvise failed on " + name + " with error " + error);
      }
    }
  }

  /** A mapping reads "from-to permissions offset …", in hexadecimal. */
  private void unmap(Range range, String mapping) {
    String[] columns = mapping.split("[- ]", 3);
    long from = Long.parseUnsignedLong(columns[0], 16);
    long size = Long.parseUnsignedLong(columns[1], 16) - from;
    long offset = Long.parseLong(columns[2].split(" ", 3)[1], 16);
    long start = Math.max(range.start(), offset);
    long length = Math.min(range.end(), offset + size) - start;
    if (length > 0 && pid == ProcessHandle.current().pid()) {
      LibC.INSTANCE.madvise(from + start - offset, length, DONT_NEED);
    } else if (length > 0) {
      int process = LibC.INSTANCE.syscall(PIDFD_OPEN, pid, 0L);
      try {
        long[] pages = {from + start - offset, length};
        LibC.INSTANCE.syscall(PROCESS_MADVISE, (long) process, pages, 1L, MADV_PAGEOUT, 0L);
      } finally {
        LibC.INSTANCE.close(process);
      }
    }
  }

  /** What the process has had fetched from storage so far. */
  public long bytesRead() throws IOException {
    String key = "read_bytes: ";
    return proc("io").stream()
        .filter(line -> line.startsWith(key))
        .mapToLong(line -> Long.parseLong(line.substring(key.length())))
        .sum();
  }

  private List<String> proc(String name) throws IOException {
    byte[] text = Files.readAllBytes(Path.of("/proc", Long.toString(pid), name));
    return new String(text, StandardCharsets.UTF_8).lines().toList();
  }

  /** Brings back what was evicted. */
  public void restore() throws IOException {
    load(ranges.stream().map(Range::file).distinct().filter(Files::exists).toList());
  }

  /** Reads the files whole, on any system. */
  public static void load(List<Path> files) throws IOException {
    for (Path file : files) {
      Files.copy(file, OutputStream.nullOutputStream());
    }
  }
}
