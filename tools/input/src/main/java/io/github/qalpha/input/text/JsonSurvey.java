package io.github.qalpha.input.text;

import static io.github.qalpha.input.text.JsonRows.ANY;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.ListLengths;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds where a JSON file keeps lists of numbers, from the first members of each container. */
public final class JsonSurvey {
  private static final int MEMBERS = 1000;

  /** Bounds the memory that paths take, in characters. */
  private static final int ROOM_FOR_PATHS = 1_000_000;

  /** Lists that Elasticsearch adds to a hit, such as its sort values. */
  private static final Pattern HIT_METADATA =
      Pattern.compile("(?!.*(_source|fields)\\.)(.*\\.)?hits\\.hits\\..*");

  /** Takes what Python writes and people edit. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          // Keys may be the ids of millions of vectors.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.NESTING)
                  .maxStringLength(Limits.CHARACTERS)
                  .build())
          .build();

  private final JsonParser parser;

  /** By the keys that lead to the lists, through any arrays on the way. */
  private final Map<List<String>, ListLengths> lists = new LinkedHashMap<>();

  private long pathCharacters;

  private JsonSurvey(JsonParser parser) {
    this.parser = parser;
  }

  public static Rows.Opener opener(TextFile file, Choice choice) throws IOException {
    List<String> given =
        List.of(Objects.requireNonNullElse(choice.required(), "").split("\\.", -1));
    List<String> path =
        given.contains(ANY)
            ? given
            : choice.among(
                survey(file),
                "key",
                "it holds no list of numbers; store each vector as an array, like [0.1, 0.2]");
    return resources -> new JsonRows(JSON.createParser(file.open(resources)), path);
  }

  private static List<Candidate<List<String>>> survey(TextFile file) throws IOException {
    try (Resources resources = new Resources()) {
      JsonSurvey survey = new JsonSurvey(JSON.createParser(file.open(resources)));
      try {
        for (int members = 0;
            !survey.hasSeenEnough(members) && survey.parser.nextToken() != null;
            members++) {
          survey.walk(List.of());
        }
      } catch (IOException e) {
        // Once there are vectors, reading them meets this fault again, and knows its row.
        if (survey.lists.isEmpty()) {
          throw Fault.unreadable("JSON", e).at(0, survey.parser.currentLocation().getLineNr());
        }
      }
      return survey.candidates();
    }
  }

  private boolean hasSeenEnough(long members) {
    return members >= MEMBERS && !lists.isEmpty();
  }

  private void walk(List<String> path) throws IOException {
    JsonToken start = parser.currentToken();
    if (start == JsonToken.VALUE_STRING) {
      String text = parser.getText();
      if (NumberList.isBracketed(text)) {
        note(path, NumberList.length(text));
      } else if (JsonRows.mayHoldBase64(path)) {
        note(path, JsonRows.decodeBase64(text).length);
      }
    }
    int members = 0;
    int numbers = 0;
    for (; start.isStructStart() && !parser.nextValue().isStructEnd(); members++) {
      if (start == JsonToken.START_ARRAY && isNumber()) {
        numbers++;
      } else if (hasSeenEnough(members)) {
        parser.skipChildren();
      } else {
        walk(
            start == JsonToken.START_ARRAY
                ? path
                : Stream.concat(path.stream(), Stream.of(parser.currentName())).toList());
      }
    }
    if (2L * numbers >= members) {
      note(path, members);
    }
  }

  /** Whole numbers in quotes are ids. */
  private boolean isNumber() throws IOException {
    return parser.currentToken().isNumeric()
        || (Numbers.isDecimal(parser.getText()) && !parser.getText().matches("\\d+"));
  }

  private void note(List<String> path, int length) {
    if (length > 0
        && !lists.containsKey(path)
        && pathCharacters < ROOM_FOR_PATHS
        && !HIT_METADATA.matcher(name(path)).matches()) {
      pathCharacters += name(path).length();
      lists.put(path, new ListLengths());
    }
    lists.getOrDefault(path, new ListLengths()).add(length);
  }

  private List<Candidate<List<String>>> candidates() {
    Map<List<String>, ListLengths> merged = withIdsAsAnyKey();
    // A list that occurs once, like a column of ids beside one of vectors, is no set of vectors.
    int least = merged.values().stream().anyMatch(lengths -> lengths.lists() > 1) ? 2 : 1;
    List<Candidate<List<String>>> candidates = new ArrayList<>();
    merged.forEach(
        (path, lengths) -> {
          // Supposed ids may be columns, like "ids" and "labels" beside "embeddings".
          boolean coversOthers =
              path.contains(ANY)
                  && merged.entrySet().stream()
                      .anyMatch(
                          other ->
                              other.getValue().lists() > 1
                                  && other.getValue().usual() != lengths.usual()
                                  && generalised(other.getKey()).anyMatch(path::equals));
          candidates.add(
              lengths
                  .candidate(name(path), path)
                  .fitting(lengths.lists() >= least && !coversOthers));
        });
    return candidates;
  }

  /** Paths that each lead to one list, and differ in one key, have an id as that key. */
  private Map<List<String>, ListLengths> withIdsAsAnyKey() {
    Map<List<String>, Integer> siblings = new HashMap<>();
    lists.entrySet().stream()
        .filter(each -> each.getValue().lists() == 1)
        .flatMap(each -> generalised(each.getKey()))
        .forEach(general -> siblings.merge(general, 1, Integer::sum));
    Map<List<String>, ListLengths> merged = new LinkedHashMap<>();
    lists.forEach(
        (path, lengths) ->
            generalised(path)
                .filter(general -> lengths.lists() == 1 && siblings.getOrDefault(general, 0) > 1)
                .max(Comparator.comparing(general -> siblings.getOrDefault(general, 0)))
                .ifPresentOrElse(
                    general ->
                        merged
                            .computeIfAbsent(general, unused -> new ListLengths())
                            .add(lengths.usual()),
                    () -> merged.put(path, lengths)));
    return merged;
  }

  /** The path with each of its keys in turn replaced by {@code *}. */
  private static Stream<List<String>> generalised(List<String> path) {
    return IntStream.range(0, path.size())
        .mapToObj(
            any ->
                IntStream.range(0, path.size())
                    .mapToObj(depth -> depth == any ? ANY : path.get(depth))
                    .toList());
  }

  private static String name(List<String> path) {
    return path.isEmpty() ? "." : String.join(".", path);
  }
}
