package io.github.qalpha.cli.harness;

import java.io.IOException;
import org.apache.lucene.util.IOFunction;

/** One way to search one open index for one task. */
public record Setting(String label, Task task, IOFunction<float[], Hits> search) {
  public Setting named(String name) {
    return new Setting(name, task, search);
  }

  public Hits hits(int query) throws IOException {
    return search.apply(task.queries().get(query));
  }
}
