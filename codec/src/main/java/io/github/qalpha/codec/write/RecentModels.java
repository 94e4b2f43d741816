package io.github.qalpha.codec.write;

import io.github.qalpha.core.model.Model;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.apache.lucene.store.Directory;

/** The model that a flush last trained for each field. One index never sees another's. */
public final class RecentModels {
  private final Map<Directory, Map<String, Recent>> byIndex = new WeakHashMap<>();

  /** A model, and how unevenly its own vectors fill its lists. */
  record Recent(Model model, double imbalance) {}

  synchronized Optional<Recent> get(Directory index, String field) {
    return Optional.ofNullable(byIndex.getOrDefault(index, Map.of()).get(field));
  }

  synchronized void put(Directory index, String field, Recent model) {
    byIndex.computeIfAbsent(index, unused -> new HashMap<>()).put(field, model);
  }
}
