package io.github.qalpha.input.source;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Picks the vectors among a file's columns, arrays or fields, by one rule for all formats.
 *
 * @param flag the flag with which the user names one
 * @param required the name that the user gave, if any
 * @param preferred names to take, in this order, if the file has them
 */
public record Choice(String flag, @Nullable String required, List<String> preferred) {
  private static final int MAX_LISTED = 12;

  public Choice preferring(String name) {
    return new Choice(flag, required, Stream.concat(Stream.of(name), preferred.stream()).toList());
  }

  /** The names to look for, in order. */
  public List<String> names() {
    return required == null ? preferred : List.of(required);
  }

  /**
   * The one that was named, else one that is preferred, else the only one that fits.
   *
   * @param noun what the format calls a candidate
   * @param none the cause and fix if there are no candidates
   */
  public <T> T among(List<Candidate<T>> candidates, String noun, String none) throws Fault {
    if (candidates.isEmpty()) {
      throw new Fault(none);
    }
    for (String name : names()) {
      Optional<Candidate<T>> found = named(name, candidates);
      if (found.isPresent()) {
        return found.get().value();
      }
    }
    if (required != null) {
      throw Fault.of(
          "%s %s names no single %s of vectors; choose from %s",
          flag, Fault.quote(required), noun, list(candidates));
    }
    List<Candidate<T>> fitting = candidates.stream().filter(Candidate::fits).toList();
    List<Candidate<T>> best = fitting.isEmpty() ? candidates : fitting;
    if (best.size() > 1) {
      throw Fault.of(
          "more than one %s could hold the vectors; choose with %s from %s",
          noun, flag, list(best));
    }
    return best.getFirst().value();
  }

  /** A nested name may be given by its last parts. */
  private static <T> Optional<Candidate<T>> named(String wanted, List<Candidate<T>> candidates) {
    List<Predicate<String>> strictestFirst =
        List.of(
            wanted::equals,
            wanted::equalsIgnoreCase,
            name -> name.endsWith("." + wanted) || name.endsWith("/" + wanted),
            name -> wanted.equals("/" + name));
    return strictestFirst.stream()
        .map(rule -> candidates.stream().filter(each -> rule.test(each.name())).toList())
        .filter(matches -> matches.size() == 1)
        .map(List::getFirst)
        .findFirst();
  }

  private static <T> String list(List<Candidate<T>> candidates) {
    int more = candidates.size() - MAX_LISTED;
    return candidates.stream()
        .limit(MAX_LISTED)
        .map(each -> "'" + each.name() + "' (" + each.shape() + ")")
        .collect(Collectors.joining(", ", "", more > 0 ? " and " + more + " more" : ""));
  }
}
