package io.github.qalpha.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.IOFunction;

/** One way to search one open index for one task. */
public record Setting(String label, Task task, IOFunction<float[], Hits> search) {
  public Setting named(String name) {
    return new Setting(name, task, search);
  }

  public List<Hits> hitsOfFirst(int queries) throws IOException {
    List<Hits> hits = new ArrayList<>();
    for (int query = 0; query < queries; query++) {
      hits.add(hits(query));
    }
    return hits;
  }

  public Hits hits(int query) throws IOException {
    return search.apply(task.queries().get(query));
  }
}
