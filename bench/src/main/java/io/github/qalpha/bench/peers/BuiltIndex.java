package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.CpuClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;

/** A contender's index on disk, with what it cost to build. */
record BuiltIndex(Contender contender, Path folder, double cpuSeconds, double bytesPerVector) {

  private static final int QUICK_SECONDS = 60;
  private static final int QUICK_BUILDS = 3;

  /** The index that an earlier run finished, or a new one. */
  static BuiltIndex keptOrBuilt(Contender contender, DataSet data, Path cache, boolean live)
      throws IOException {
    Path cost = costFile(contender, data, cache, live);
    return Files.exists(cost)
        ? describe(
            contender,
            data,
            cost.resolveSibling("index"),
            Double.parseDouble(Files.readString(cost)))
        : built(contender, data, cache, live);
  }

  /** A quick build is repeated and the fastest counts, since the compiler slows the early ones. */
  static BuiltIndex built(Contender contender, DataSet data, Path cache, boolean live)
      throws IOException {
    Path cost = costFile(contender, data, cache, live);
    Path folder = cost.resolveSibling("index");
    IOUtils.rm(cost);
    double seconds = build(contender, data, folder, live);
    for (int done = 1; done < QUICK_BUILDS && seconds < QUICK_SECONDS; done++) {
      seconds = Math.min(seconds, build(contender, data, folder, live));
    }
    // Written last, so that it also marks the index as whole.
    Files.writeString(cost, Double.toString(seconds));
    return describe(contender, data, folder, seconds);
  }

  private static double build(Contender contender, DataSet data, Path folder, boolean live)
      throws IOException {
    IOUtils.rm(folder);
    Files.createDirectories(folder);
    double start = CpuClock.processSeconds();
    contender.build(data, folder, live);
    return CpuClock.processSeconds() - start;
  }

  private static Path costFile(Contender contender, DataSet data, Path cache, boolean live) {
    return cache
        .resolve(data.name() + "-" + data.base().size() + "x" + data.dimensions())
        .resolve(contender.name() + (live ? "-live" : ""))
        .resolve("cpu-seconds");
  }

  static BuiltIndex describe(Contender contender, DataSet data, Path folder, double seconds)
      throws IOException {
    double bytes = contender.vectorBytes(folder) / (double) data.base().size();
    return new BuiltIndex(contender, folder, seconds, bytes - Float.BYTES * data.dimensions());
  }
}
