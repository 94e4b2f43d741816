package io.github.qalpha.bench.rest;

import io.github.qalpha.harness.PageCache;
import io.github.qalpha.node.ElasticsearchNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;

/** The raw vectors of an index of one shard, in the memory of a node that this process started. */
final class RawVectorPages {
  private static final String RAW = ".vec";
  private static final int PAGE_BYTES = 4096;

  private record Range(Path file, long start, long end) {}

  private final Linux linux = new Linux();
  private final List<Range> ranges = new ArrayList<>();
  private final long pid;

  /** The shard must have been flushed, since only pages that are on the disk can be evicted. */
  RawVectorPages(LiveShard index, ElasticsearchNode node)
      throws IOException, ReflectiveOperationException {
    pid = node.pid();
    String uuid = index.node().get(index.path() + "/_settings", "uuid").getAsString();
    try (FSDirectory shard =
        FSDirectory.open(node.home().resolve("data/indices/" + uuid + "/0/index"))) {
      for (String name : shard.listAll()) {
        if (name.endsWith(RAW)) {
          add(shard.getDirectory().resolve(name), 0, shard.fileLength(name));
        } else if (name.endsWith(".cfe")) {
          addFromCompoundFile(shard, name);
        }
      }
    }
  }

  /** Brings back what was evicted. */
  void load() throws IOException {
    PageCache.load(ranges.stream().map(Range::file).filter(Files::exists).toList());
  }

  private void addFromCompoundFile(FSDirectory shard, String entriesName) throws IOException {
    Path file = shard.getDirectory().resolve(entriesName.replace(".cfe", ".cfs"));
    try (IndexInput entries = shard.openInput(entriesName, IOContext.READONCE)) {
      CodecUtil.readIndexHeader(entries);
      for (int left = entries.readVInt(); left > 0; left--) {
        String name = entries.readString();
        long offset = entries.readLong();
        long length = entries.readLong();
        if (name.endsWith(RAW)) {
          add(file, offset, length);
        }
      }
    }
  }

  /** Pages shared with a neighbouring file stay. */
  private void add(Path file, long offset, long length) {
    long start = Math.ceilDiv(offset, PAGE_BYTES) * PAGE_BYTES;
    long end = (offset + length) / PAGE_BYTES * PAGE_BYTES;
    if (start < end) {
      ranges.add(new Range(file, start, end));
    }
  }

  void evict() throws IOException {
    List<String> mappings = Files.readAllLines(proc("maps"));
    for (Range range : ranges) {
      for (String mapping : mappings) {
        if (mapping.endsWith(" " + range.file())) {
          pageOut(range, mapping);
        }
      }
      linux.drop(range.file(), range.start(), range.end() - range.start());
    }
  }

  /** A mapping reads "from-to permissions offset …", in hexadecimal. */
  private void pageOut(Range range, String mapping) throws IOException {
    String[] columns = mapping.split("[- ]", 3);
    long from = Long.parseLong(columns[0], 16);
    long size = Long.parseLong(columns[1], 16) - from;
    long offset = Long.parseLong(columns[2].split(" ", 3)[1], 16);
    long start = Math.max(range.start(), offset);
    long end = Math.min(range.end(), offset + size);
    if (start < end) {
      linux.pageOut(pid, from + start - offset, end - start);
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
