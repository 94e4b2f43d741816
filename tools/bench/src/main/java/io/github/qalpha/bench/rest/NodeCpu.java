package io.github.qalpha.bench.rest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The CPU time of Elasticsearch's own threads, without the JVM's compiler and collector. */
final class NodeCpu {
  private final List<Path> nodes;

  /** A pool's thread ends only after a long rest, so its last reading is its whole time. */
  private final Map<Path, Long> nanosOfThread = new HashMap<>();

  private final Set<Path> others = new HashSet<>();

  NodeCpu(List<Long> pids) throws IOException {
    nodes = pids.stream().map(pid -> Path.of("/proc", pid.toString(), "task")).toList();
    if (!Files.isDirectory(nodes.getFirst())) {
      throw new IOException("a node's CPU time comes from /proc; run this on Linux");
    }
  }

  double seconds() throws IOException {
    for (Path tasks : nodes) {
      read(tasks);
    }
    return nanosOfThread.values().stream().mapToLong(Long::longValue).sum() / 1e9;
  }

  private void read(Path tasks) throws IOException {
    try (Stream<Path> threads = Files.list(tasks)) {
      for (Path thread : threads.filter(each -> !others.contains(each)).toList()) {
        try {
          if (Files.readString(thread.resolve("comm")).startsWith("elasticsearch")) {
            String times = Files.readString(thread.resolve("schedstat"));
            nanosOfThread.put(thread, Long.parseLong(times.substring(0, times.indexOf(' '))));
          } else {
            others.add(thread);
          }
        } catch (IOException endedMeanwhile) {
          // Its last reading stands.
        }
      }
    }
  }
}
