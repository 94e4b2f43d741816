package io.github.qalpha.harness;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.lucene.util.Constants;
import org.apache.lucene.util.IOUtils;

/** Moves some files that this process has mapped out of Linux's page cache, or into it. */
public final class PageCache implements Closeable {
  private static final Path SELF = Path.of("/proc/self");

  private final LibC libc;
  private final List<FileChannel> channels = new ArrayList<>();
  private final List<Integer> descriptors = new ArrayList<>();
  private final List<Mapping> mappings = new ArrayList<>();

  private record Mapping(long address, long length) {}

  private PageCache(LibC libc) {
    this.libc = libc;
  }

  /** Empty on other systems. The files must stay mapped as they are until this is closed. */
  static Optional<PageCache> of(List<Path> files) throws IOException {
    if (!Files.isReadable(SELF.resolve("io")) || !Constants.JRE_IS_64BIT) {
      return Optional.empty();
    }
    PageCache cache;
    try {
      cache = new PageCache(new LibC());
    } catch (ReflectiveOperationException noNativeAccess) {
      return Optional.empty();
    }
    Set<String> names = new HashSet<>();
    for (Path file : files) {
      names.add(file.toRealPath().toString());
      cache.channels.add(FileChannel.open(file));
    }
    cache.findDescriptors(names);
    cache.findMappings(names);
    return Optional.of(cache);
  }

  private void findDescriptors(Set<String> names) throws IOException {
    try (Stream<Path> links = Files.list(SELF.resolve("fd"))) {
      for (Path link : links.toList()) {
        try {
          if (names.contains(Files.readSymbolicLink(link).toString())) {
            descriptors.add(Integer.valueOf(link.getFileName().toString()));
          }
        } catch (NoSuchFileException closedMeanwhile) {
          // Then it was another thread's.
        }
      }
    }
  }

  private void findMappings(Set<String> names) throws IOException {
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

  void evict() throws IOException {
    for (Mapping mapping : mappings) {
      libc.release(mapping.address(), mapping.length());
    }
    for (int descriptor : descriptors) {
      libc.drop(descriptor);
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
    ByteBuffer buffer = ByteBuffer.allocate(1 << 20);
    for (Path file : files) {
      try (FileChannel channel = FileChannel.open(file)) {
        while (channel.read(buffer) >= 0) {
          buffer.clear();
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(channels);
  }
}
