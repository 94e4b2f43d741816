package io.github.qalpha.input.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.RowStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;

/** One pass over the vectors at one path of a JSON or JSON Lines file. */
final class JsonRows {
  private static final Set<String> BULK_ACTIONS = Set.of("index", "create", "update", "delete");

  private final JsonParser parser;
  private final JsonPath path;
  private final RowStream rows;
  private final float[] values = new float[Limits.DIMENSIONS];

  /**
   * In Elasticsearch a document need not have a vector; elsewhere a record without one is damaged.
   */
  private boolean fromElasticsearch;

  private JsonRows(JsonParser parser, JsonPath path, RowStream rows) {
    this.parser = parser;
    this.path = path;
    this.rows = rows;
    fromElasticsearch = path.isInHit();
  }

  static void read(Path file, JsonPath path, RowStream rows) throws IOException {
    try (JsonParser parser = JsonText.open(file)) {
      try {
        JsonRows reader = new JsonRows(parser, path, rows);
        while (!rows.done() && parser.nextToken() != null) {
          reader.readValue(0);
        }
      } catch (JsonProcessingException e) {
        throw JsonText.explain(e).at(rows.row(), JsonText.line(parser));
      } catch (Fault fault) {
        throw fault.at(rows.row(), JsonText.line(parser));
      }
    }
  }

  /** Reads the value that starts at the current token, after {@code depth} keys of the path. */
  private void readValue(int depth) throws IOException {
    JsonToken token = parser.currentToken();
    boolean arrived = depth == path.keys().size();
    if (token == JsonToken.START_ARRAY) {
      readArray(depth, arrived);
    } else if (token == JsonToken.START_OBJECT && !arrived) {
      readObject(depth);
    } else if (token == JsonToken.VALUE_STRING && arrived) {
      rows.add(NumberList.parse(parser.getText()));
    } else {
      missing();
      parser.skipChildren();
    }
  }

  private void readArray(int depth, boolean arrived) throws IOException {
    JsonToken token = JsonText.next(parser);
    boolean holdsVectors =
        token == JsonToken.START_ARRAY
            || (token == JsonToken.VALUE_STRING && NumberList.isBracketed(parser.getText()));
    if (arrived && !holdsVectors) {
      readVector();
      return;
    }
    while (token != JsonToken.END_ARRAY) {
      readValue(depth);
      if (rows.done()) {
        return;
      }
      token = JsonText.next(parser);
    }
  }

  private void readObject(int depth) throws IOException {
    boolean found = false;
    int members = 0;
    boolean isAction = false;
    while (!rows.done() && JsonText.next(parser) != JsonToken.END_OBJECT) {
      String key = parser.currentName();
      JsonToken value = JsonText.next(parser);
      isAction = members++ == 0 && value == JsonToken.START_OBJECT && BULK_ACTIONS.contains(key);
      if (path.allows(depth, key)) {
        found = true;
        readValue(depth + 1);
      } else {
        parser.skipChildren();
      }
    }
    if (!found) {
      fromElasticsearch |= isAction && depth == 0;
      missing();
    }
  }

  /** Starts at the first value. */
  private void readVector() throws IOException {
    int length = 0;
    for (JsonToken token = parser.currentToken();
        token != JsonToken.END_ARRAY;
        token = JsonText.next(parser)) {
      if (length == values.length) {
        throw Limits.tooManyValues();
      }
      if (token.isNumeric()) {
        values[length] = (float) parser.getDoubleValue();
      } else if (token == JsonToken.VALUE_STRING) {
        values[length] = Numbers.value(parser.getText().strip(), '.', length);
      } else {
        throw Numbers.notANumber(length, Fault.quote(parser.getText()), '.');
      }
      length++;
    }
    if (length == 0) {
      missing();
    } else {
      rows.add(Arrays.copyOf(values, length));
    }
  }

  private void missing() throws Fault {
    if (!fromElasticsearch) {
      throw path.keys().isEmpty()
          ? RowStream.missingVector()
          : Fault.of(
              "it has no vector at %s; remove the rows that have none",
              Fault.quote(path.toString()));
    }
  }
}
