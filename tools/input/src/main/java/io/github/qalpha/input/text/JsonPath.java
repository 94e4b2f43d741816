package io.github.qalpha.input.text;

import java.util.ArrayList;
import java.util.List;

/** The keys that lead from the top of a JSON file to a list, through any arrays on the way. */
record JsonPath(List<String> keys) {
  static final JsonPath TOP = new JsonPath(List.of());

  /** Stands for every key of an object that maps ids to vectors or to records. */
  static final String ANY = "*";

  JsonPath child(String key) {
    List<String> longer = new ArrayList<>(keys);
    longer.add(key);
    return new JsonPath(longer);
  }

  JsonPath withAnyKeyAt(int depth) {
    List<String> general = new ArrayList<>(keys);
    general.set(depth, ANY);
    return new JsonPath(general);
  }

  boolean allows(int depth, String key) {
    return keys.get(depth).equals(ANY) || keys.get(depth).equals(key);
  }

  /** Whether it leads into the documents of an Elasticsearch response or dump. */
  boolean isInHit() {
    return keys.contains("_source") || (keys.contains("hits") && keys.contains("fields"));
  }

  /** Whether it leads to lists that Elasticsearch adds to a hit, such as its sort values. */
  boolean isHitMetadata() {
    return !isInHit() && toString().matches("(.*\\.)?hits\\.hits\\..*");
  }

  @Override
  public String toString() {
    return keys.isEmpty() ? "." : String.join(".", keys);
  }
}
