package io.github.qalpha.core.options;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The keys of an option string, in canonical order, with the values that each takes. */
@SuppressWarnings("ImmutableEnumChecker") // The parsers are stateless lambdas.
public enum Key {
  M(Role.TRAINING, whole(1, 1024)),
  K(Role.TRAINING, powerOfTwo(2, 4096)),
  P(Role.TRAINING, powerOfTwo(1, 65_536)),
  BYTES(Role.TRAINING, whole(2, 513)),
  LISTS(Role.TRAINING, whole(1, 262_144)),
  IMI(Role.TRAINING, whole(1, 2048)),
  ROTATE(Role.TRAINING, word(Word.OFF, Word.RANDOM, Word.PCA)),
  AXES(Role.TRAINING, whole(1, 2048)),
  NORM(Role.TRAINING, word(Word.EXACT, Word.BYTE, Word.FLOAT)),
  WEIGHTS(Role.TRAINING, word(Word.SHARED, Word.ATOM)),
  TRAIN(Role.TRAINING, word(Word.PAPER)),
  SAMPLE(Role.TRAINING, whole(1, 1_000_000)),
  SEED(Role.TRAINING, whole(0, Integer.MAX_VALUE)),
  MIN(Role.STORAGE, whole(1, Integer.MAX_VALUE)),
  COPIES(Role.STORAGE, whole(1, Limits.MAX_COPIES)),
  RAW(Role.STORAGE, word(Word.BFLOAT16, Word.INT8, Word.OFF)),
  PROBES(Role.SEARCH, whole(1, Integer.MAX_VALUE)),
  T(Role.SEARCH, whole(1, Integer.MAX_VALUE)),
  PRUNE(Role.SEARCH, whole(1, 4096)),
  LAYERS(Role.SEARCH, whole(1, 64)),
  RESCORE(Role.SEARCH, either(word(Word.OFF), decimal("1", "10000"))),
  RECALL(Role.SEARCH, decimal("0.5", "0.999"));

  /** When a key matters. */
  public enum Role {
    TRAINING,
    STORAGE,
    SEARCH
  }

  /** A description of the values allowed, and their parser. */
  private record Values(String description, Function<String, Optional<Value>> parser) {}

  private final Role role;
  private final Values values;

  Key(Role role, Values values) {
    this.role = role;
    this.values = values;
  }

  public Role role() {
    return role;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  Value parse(String value) {
    return values
        .parser()
        .apply(value)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    this
                        + "="
                        + value
                        + " is not allowed; "
                        + this
                        + " takes "
                        + values.description()));
  }

  private static Values whole(int min, int max) {
    return integer("a whole number from " + min + " to " + max, n -> n >= min && n <= max);
  }

  private static Values powerOfTwo(int min, int max) {
    return integer(
        "a power of two from " + min + " to " + max,
        n -> n >= min && n <= max && Integer.bitCount(n) == 1);
  }

  private static Values integer(String description, IntPredicate allowed) {
    return new Values(
        description,
        text ->
            Optional.of(text)
                .filter(digits -> digits.matches("[0-9]{1,10}"))
                .map(Long::parseLong)
                .filter(n -> n <= Integer.MAX_VALUE && allowed.test(n.intValue()))
                .map(n -> new Value.Whole(n.intValue())));
  }

  private static Values decimal(String min, String max) {
    return new Values(
        "a number from " + min + " to " + max,
        text ->
            Optional.of(text)
                .filter(digits -> digits.matches("[0-9]{1,9}(\\.[0-9]{1,20})?|\\.[0-9]{1,20}"))
                .map(BigDecimal::new)
                .filter(n -> n.compareTo(new BigDecimal(min)) >= 0)
                .filter(n -> n.compareTo(new BigDecimal(max)) <= 0)
                .map(n -> new Value.Decimal(n.stripTrailingZeros())));
  }

  private static Values word(Value... words) {
    return new Values(
        Stream.of(words).map(Value::toString).collect(Collectors.joining(" or ")),
        text -> Stream.of(words).filter(word -> word.toString().equals(text)).findFirst());
  }

  private static Values either(Values first, Values second) {
    return new Values(
        first.description() + " or " + second.description(),
        text -> first.parser().apply(text).or(() -> second.parser().apply(text)));
  }
}
