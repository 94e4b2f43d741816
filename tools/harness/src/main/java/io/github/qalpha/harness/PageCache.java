package io.github.qalpha.harness;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.lucene.util.Constants;

/** Moves some files that this process has mapped out of Linux's page cache, or into it. */
public final class PageCache {
  private static final Path SELF = Path.of("/proc/self");
  private static final int READ_ONLY = 0;

  /** Both MADV_DONTNEED and POSIX_FADV_DONTNEED. */
  private static final int DONT_NEED = 4;

  private final LibC libc = Native.load("c", LibC.class);
  private final Set<String> names = new HashSet<>();
  private final List<Mapping> mappings = new ArrayList<>();

  private record Mapping(long address, long length) {}

  private interface LibC extends Library {
    int open(String path, int flags) throws LastErrorException;

    int close(int descriptor);

    int madvise(long address, long length, int advice) throws LastErrorException;

    int posix_fadvise(int descriptor, long offset, long length, int advice);
  }

  /** The files must stay mapped as they are while this is used. */
  PageCache(List<Path> files) throws IOException {
    for (Path file : files) {
      names.add(file.toRealPath().toString());
    }
    String maps = new String(Files.readAllBytes(SELF.resolve("maps")), StandardCharsets.UTF_8);
    for (String line : maps.lines().toList()) {
      // start-end permissions offset device inode path
      String[] fields = line.split(" +", 6);
      if (fields.length == 6 && names.contains(fields[5])) {
        String[] range = fields[0].split("-", 2);
        long start = Long.parseUnsignedLong(range[0], 16);
        mappings.add(new Mapping(start, Long.parseUnsignedLong(range[1], 16) - start));
      }
    }
  }

  static boolean canEvict() {
    return Constants.JRE_IS_64BIT && Files.isReadable(SELF.resolve("io"));
  }

  /** Unmaps the pages first, since the kernel drops only those that nothing maps. */
  void evict() throws IOException {
    for (Mapping mapping : mappings) {
      libc.madvise(mapping.address(), mapping.length(), DONT_NEED);
    }
    for (String name : names) {
      int descriptor = libc.open(name, READ_ONLY);
      int error = libc.posix_fadvise(descriptor, 0, 0, DONT_NEED);
      libc.close(descriptor);
      if (error != 0) {
        throw new IOException("posix_fadvise failed on " + name + " with error " + error);
      }
    }
  }

  /** What this process has had fetched from storage so far. */
  static long bytesRead() throws IOException {
    String key = "read_bytes: ";
    return Files.readAllLines(SELF.resolve("io")).stream()
        .filter(line -> line.startsWith(key))
        .mapToLong(line -> Long.parseLong(line.substring(key.length())))
        .sum();
  }

  /** Reads the files whole, on any system. */
  public static void load(List<Path> files) throws IOException {
    for (Path file : files) {
      Files.copy(file, OutputStream.nullOutputStream());
    }
  }
}
