package io.github.qalpha.integ;

import io.github.qalpha.node.ElasticsearchNode;
import java.io.File;
import java.util.stream.Stream;

/** A merge that trains, even on a small node, for so long that a test can interrupt it. */
final class SlowMerge {
  private SlowMerge() {}

  /** Takes a one-shard index of two segments, and returns once their merge is under way. */
  static void begin(Index index, ElasticsearchNode holder) throws InterruptedException {
    index.rest().post(index.path("/_flush"), "");
    index.update("'index.qalpha.options':'rvq,m=9,k=1024,min=1'");
    index.rest().post(index.path("/_forcemerge?max_num_segments=1&wait_for_completion=false"), "");
    String uuid = index.rest().get(index.path("/_settings")).findValue("uuid").asText();
    File segments = holder.home().resolve("data/indices/" + uuid + "/0/index").toFile();
    Rest.await(
        "the merge to open its vector files",
        () -> Stream.of(segments.list()).anyMatch(file -> file.startsWith("_2_Qalpha")));
  }
}
