package io.github.qalpha.output;

import com.fasterxml.jackson.annotation.JsonValue;

/** A size: a plain number in JSON, and one with a unit in text. */
public record Bytes(@JsonValue long count) {
  @Override
  public String toString() {
    int unit = (Long.toString(count).length() - 1) / 3;
    return unit == 0
        ? count + " B"
        : Text.format("%.1f %cB", count / Math.pow(1000, unit), "kMGTPE".charAt(unit - 1));
  }
}
