package io.github.qalpha.input.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.ListLengths;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds where a JSON file keeps lists of numbers, from the first members of each container. */
final class JsonSurvey {
  private static final int MEMBERS = 1000;

  /** Bounds the memory that paths take, in characters. */
  private static final int ROOM_FOR_PATHS = 1_000_000;

  private final JsonParser parser;
  private final Map<JsonPath, ListLengths> lists = new LinkedHashMap<>();
  private long pathCharacters;
  private boolean finished;

  private JsonSurvey(JsonParser parser) {
    this.parser = parser;
  }

  static JsonPath find(Path path, Choice choice) throws IOException {
    String given = choice.required();
    if (given != null && List.of(given.split("\\.", -1)).contains(JsonPath.ANY)) {
      return new JsonPath(List.of(given.split("\\.", -1)));
    }
    List<Candidate<JsonPath>> candidates;
    try (JsonParser parser = JsonText.open(path)) {
      JsonSurvey survey = new JsonSurvey(parser);
      try {
        survey.walkFile();
      } catch (JsonProcessingException | Fault e) {
        // Once there are vectors, reading them meets this fault again, and knows its row.
        if (survey.lists.isEmpty()) {
          Fault fault =
              e instanceof JsonProcessingException json ? JsonText.explain(json) : (Fault) e;
          throw fault.at(0, JsonText.line(parser));
        }
      }
      candidates = survey.candidates();
    }
    return choice
        .among(
            candidates,
            "key",
            "it holds no list of numbers; store each vector as an array, like [0.1, 0.2]")
        .value();
  }

  private void walkFile() throws IOException {
    int members = 0;
    while (!finished && !hasSeenEnough(members) && parser.nextToken() != null) {
      walk(JsonPath.TOP);
      members++;
    }
  }

  private boolean hasSeenEnough(long members) {
    return members >= MEMBERS && !lists.isEmpty();
  }

  private void walk(JsonPath path) throws IOException {
    switch (parser.currentToken()) {
      case START_OBJECT -> walkObject(path);
      case START_ARRAY -> walkArray(path);
      case VALUE_STRING -> {
        if (NumberList.isBracketed(parser.getText())) {
          note(path, NumberList.length(parser.getText()));
        }
      }
      default -> {}
    }
  }

  private void walkObject(JsonPath path) throws IOException {
    for (long members = 0; JsonText.next(parser) != JsonToken.END_OBJECT; members++) {
      String key = parser.currentName();
      JsonText.next(parser);
      if (hasSeenEnough(members)) {
        parser.skipChildren();
      } else {
        walk(path.child(key));
      }
    }
  }

  private void walkArray(JsonPath path) throws IOException {
    boolean isWholeFile = parser.getParsingContext().getParent().inRoot();
    long members = 0;
    long numbers = 0;
    long numbersInQuotes = 0;
    for (JsonToken token; (token = JsonText.next(parser)) != JsonToken.END_ARRAY; members++) {
      if (token.isNumeric()) {
        if (++numbers > Limits.DIMENSIONS && isWholeFile) {
          throw Limits.tooManyValues();
        }
      } else if (token == JsonToken.VALUE_STRING && Numbers.isDecimal(parser.getText(), '.')) {
        // Whole numbers in quotes are ids.
        numbersInQuotes += parser.getText().matches("\\d+") ? 0 : 1;
      } else if (!hasSeenEnough(members)) {
        walk(path);
      } else if (isWholeFile) {
        finished = true;
        return;
      } else {
        parser.skipChildren();
      }
    }
    if (2 * (numbers + numbersInQuotes) >= members) {
      note(path, (int) Math.min(members, Integer.MAX_VALUE));
    }
  }

  private void note(JsonPath path, int length) {
    if (length == 0) {
      return;
    }
    if (!lists.containsKey(path)) {
      if (pathCharacters > ROOM_FOR_PATHS || path.isHitMetadata()) {
        return;
      }
      pathCharacters += path.toString().length();
    }
    lists.computeIfAbsent(path, unused -> new ListLengths()).add(length);
  }

  private List<Candidate<JsonPath>> candidates() {
    Map<JsonPath, ListLengths> merged = withIdsAsAnyKey();
    // A list that occurs once, like a column of ids beside one of vectors, is no set of vectors.
    boolean anyRepeats = merged.values().stream().anyMatch(lengths -> lengths.lists() > 1);
    List<Candidate<JsonPath>> candidates = new ArrayList<>();
    merged.forEach(
        (path, lengths) -> {
          Candidate<JsonPath> candidate = lengths.candidate(path.toString(), path);
          boolean once =
              (anyRepeats && lengths.lists() == 1) || coversOtherVectors(path, lengths, merged);
          candidates.add(once ? candidate.unfit() : candidate);
        });
    return candidates;
  }

  /** Whether the supposed ids are columns, like "ids" and "labels" beside "embeddings". */
  private static boolean coversOtherVectors(
      JsonPath path, ListLengths lengths, Map<JsonPath, ListLengths> all) {
    int depth = path.keys().indexOf(JsonPath.ANY);
    return depth >= 0
        && all.entrySet().stream()
            .filter(other -> other.getKey().keys().size() > depth)
            .filter(other -> other.getKey().withAnyKeyAt(depth).equals(path))
            .anyMatch(
                other ->
                    other.getValue().lists() > 1 && other.getValue().usual() != lengths.usual());
  }

  /** Paths that each lead to one list, and differ in one key, have an id as that key. */
  private Map<JsonPath, ListLengths> withIdsAsAnyKey() {
    Map<JsonPath, Integer> siblings = new HashMap<>();
    lists.forEach(
        (path, lengths) -> {
          for (int depth = 0; depth < path.keys().size() && lengths.lists() == 1; depth++) {
            siblings.merge(path.withAnyKeyAt(depth), 1, Integer::sum);
          }
        });
    Map<JsonPath, ListLengths> merged = new LinkedHashMap<>();
    lists.forEach(
        (path, lengths) -> {
          JsonPath general = path;
          for (int depth = 0; depth < path.keys().size() && lengths.lists() == 1; depth++) {
            JsonPath other = path.withAnyKeyAt(depth);
            if (siblings.getOrDefault(other, 0) > siblings.getOrDefault(general, 1)) {
              general = other;
            }
          }
          if (general.equals(path)) {
            merged.put(path, lengths);
          } else {
            merged.computeIfAbsent(general, unused -> new ListLengths()).add(lengths.usual());
          }
        });
    return merged;
  }
}
