package io.github.qalpha.integ;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Ten minutes of indexing and search from eight clients, with no error and a flat heap. */
class NodeSoak {
  private static final Duration DURATION = Duration.ofMinutes(10);
  private static final int CLIENTS = 8;
  private static final int HEAP_SAMPLES = 21;
  private static final int BULK_SIZE = 50;
  private static final int REQUESTS_PER_BULK = 10;

  private final BenchmarkData data;
  private final LongAdder searches = new LongAdder();
  private final LongAdder documents = new LongAdder();

  NodeSoak() throws IOException {
    data = BenchmarkData.load();
  }

  @Test
  void holdsMixedLoad() throws Exception {
    try (ElasticsearchNode node = ElasticsearchNode.create(NodeSpec.ofProject(Cluster.PROJECT));
        ExecutorService threads = Executors.newFixedThreadPool(CLIENTS)) {
      node.start();
      Rest rest = new Rest(node.uri());
      rest.awaitGreen();
      Index index = new Index(() -> rest, "soak").create(Index.ENABLED, data.field("bbq_hnsw"));
      index
          .load(0, data.base().size(), data::document)
          .update("'refresh_interval':'1s','translog.flush_threshold_age':null");

      Instant end = Instant.now().plus(DURATION);
      List<? extends Future<?>> clients =
          IntStream.range(0, CLIENTS)
              .mapToObj(seed -> threads.submit(() -> work(index, new Random(seed), end)))
              .toList();
      List<Long> heap = sampleHeap(rest, end);
      for (Future<?> client : clients) {
        client.get();
      }
      double recall =
          data.recall(
              index.refresh(), query -> "{'_source':false,'knn':{" + Index.knn(query) + "}}");
      System.out.printf(
          "%d searches, %d documents, then recall %.3f; live heap in MB: %s%n%s%n",
          searches.sum(), documents.sum(), recall, heap, index.stats("v"));

      assertThat(Files.readString(node.home().resolve("logs/qalpha.log")))
          .doesNotContain("[ERROR", "failed engine");
      assertThat(index.count()).isEqualTo(data.base().size());
      assertThat(recall).isGreaterThanOrEqualTo(0.95);
      // Merges and buffers come and go, so a leak shows in the lowest samples.
      long early = Collections.min(heap.subList(0, HEAP_SAMPLES / 3));
      long late = Collections.min(heap.subList(2 * HEAP_SAMPLES / 3, HEAP_SAMPLES));
      assertThat(late).isLessThanOrEqualTo(early * 6 / 5);
    }
  }

  /** Writes replace documents, so that the index keeps its size and the truth stays true. */
  private void work(Index index, Random random, Instant end) {
    while (Instant.now().isBefore(end)) {
      if (random.nextInt(REQUESTS_PER_BULK) == 0) {
        String bulk =
            random
                .ints(BULK_SIZE, 0, data.base().size())
                .mapToObj(row -> Index.bulkBody(row, row + 1, data::document))
                .collect(joining());
        index.rest().post(index.path("/_bulk"), bulk);
        documents.add(BULK_SIZE);
      } else {
        String knn = Index.knn(data.queries().get(random.nextInt(data.queries().size())));
        String filter =
            random.nextBoolean()
                ? ""
                : ",'filter':{'range':{'row':{'lt':%d}}}"
                    .formatted(random.nextInt(10, data.base().size()));
        assertThat(index.hits("{'knn':{" + knn + filter + "}}")).hasSize(10);
        searches.increment();
      }
    }
  }

  private static List<Long> sampleHeap(Rest rest, Instant end) throws Exception {
    String pid = rest.get("/_nodes/process").findValue("process").get("id").asText();
    List<Long> megabytes = new ArrayList<>();
    for (int left = HEAP_SAMPLES; left > 0; left--) {
      Thread.sleep(Duration.between(Instant.now(), end).dividedBy(left + 1L));
      megabytes.add(liveBytes(pid) >> 20);
    }
    return megabytes;
  }

  /** A class histogram collects all garbage first, and ends with the total of what is left. */
  private static long liveBytes(String pid) throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    Process histogram =
        new ProcessBuilder(jcmd, pid, "GC.class_histogram").redirectErrorStream(true).start();
    String total = histogram.inputReader().lines().toList().getLast();
    assertThat(total).startsWith("Total");
    return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1));
  }
}
