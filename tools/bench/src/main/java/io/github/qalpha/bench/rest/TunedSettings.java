package io.github.qalpha.bench.rest;

import io.github.qalpha.harness.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The peers' settings that reach the recall, which stay beside their indices if those are kept. */
record TunedSettings(@Nullable Path folder) {
  List<RestSearch> finalists(LiveIndex index, Task task) throws IOException {
    if (folder == null || index.format() == Format.QALPHA) {
      return RestSearch.finalists(index, task);
    }
    String name = index.uuid() + " " + task.k() + " " + task.filter().name();
    Path file = Files.createDirectories(folder.resolve("settings")).resolve(name);
    if (!Files.exists(file)) {
      Files.write(
          file,
          RestSearch.finalists(index, task).stream()
              .map(search -> search.label() + "\t" + search.effort())
              .toList());
    }
    return Files.readAllLines(file).stream()
        .map(line -> line.split("\t", -1))
        .map(cells -> new RestSearch(index, task, cells[0], cells[1]))
        .toList();
  }
}
