package io.github.qalpha.elasticsearch.mapping;

import java.util.List;

/**
 * What is wrong with an index's mapping and settings.
 *
 * @param messages each names the field or the setting, the cause and the fix
 */
public record Faults(List<String> messages) {
  /**
   * Those that an earlier state of the index did not have. A request answers for these alone: an
   * index can inherit others, as a clone or a restore with other settings does, and must then still
   * open, take writes and be repaired a step at a time.
   */
  public Faults since(Faults earlier) {
    return new Faults(messages.stream().filter(m -> !earlier.messages.contains(m)).toList());
  }

  /** Throws {@link IllegalArgumentException} with the first fault, if there is one. */
  public void refuseAny() {
    if (!messages.isEmpty()) {
      throw new IllegalArgumentException(messages.getFirst());
    }
  }
}
