package io.github.qalpha.core.options;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** An option string, parsed: a method, and a valid value for each key that was given. */
public record Options(Method method, Map<Key, Value> values) {
  public static final Options AUTO = new Options(Method.AUTO, Map.of());

  public Options {
    Map<Key, Value> ordered = new EnumMap<>(Key.class);
    ordered.putAll(values);
    values = Collections.unmodifiableMap(ordered);
  }

  /** Reads {@code METHOD[,key=value...]}, in which the method may be left out. */
  public static Options parse(String text) {
    String[] parts = text.toLowerCase(Locale.ROOT).split(",", -1);
    boolean hasMethod = !parts[0].contains("=");
    Method method = hasMethod ? named("method", parts[0], Method.values()) : Method.AUTO;
    Map<Key, Value> values = new EnumMap<>(Key.class);
    for (int i = hasMethod ? 1 : 0; i < parts.length; i++) {
      String[] pair = parts[i].split("=", 2);
      if (pair.length < 2) {
        throw new IllegalArgumentException(
            "\"" + parts[i] + "\" is not key=value; write options like rvq,m=8,p=256");
      }
      Key key = named("option", pair[0], Key.values());
      if (values.containsKey(key)) {
        throw new IllegalArgumentException(key + " is given twice; keep one");
      }
      values.put(key, key.parse(pair[1].strip()));
    }
    return new Options(method, values);
  }

  private static <T> T named(String kind, String name, T[] choices) {
    for (T choice : choices) {
      if (choice.toString().equals(name.strip())) {
        return choice;
      }
    }
    throw new IllegalArgumentException(
        "unknown " + kind + " \"" + name.strip() + "\"; use one of " + Arrays.toString(choices));
  }

  public boolean has(Key key) {
    return values.containsKey(key);
  }

  public boolean is(Key key, Word word) {
    return word.equals(values.get(key));
  }

  /** The canonical text of a value, by its key's name, which must be a known one. */
  public Optional<String> text(String key) {
    return Optional.ofNullable(values.get(named("option", key, Key.values()))).map(Value::toString);
  }

  public int integer(Key key, int otherwise) {
    return values.get(key) instanceof Value.Whole whole ? whole.number() : otherwise;
  }

  public double decimal(Key key, double otherwise) {
    return values.get(key) instanceof Value.Decimal decimal
        ? decimal.number().doubleValue()
        : otherwise;
  }

  public Options with(Key key, Object value) {
    return overriddenBy(new Options(method, Map.of(key, key.parse(value.toString()))));
  }

  /** These options, with the values that {@code other} gives in place of their own. */
  public Options overriddenBy(Options other) {
    Map<Key, Value> merged = new EnumMap<>(Key.class);
    merged.putAll(values);
    merged.putAll(other.values);
    return new Options(method, merged);
  }

  public Options keeping(Predicate<Key> kept) {
    Map<Key, Value> rest = new EnumMap<>(Key.class);
    rest.putAll(values);
    rest.keySet().removeIf(kept.negate());
    return new Options(method, rest);
  }

  public Options only(Key.Role role) {
    return keeping(key -> key.role() == role);
  }

  @Override
  public String toString() {
    return method
        + values.entrySet().stream()
            .map(e -> "," + e.getKey() + "=" + e.getValue())
            .collect(joining());
  }
}
