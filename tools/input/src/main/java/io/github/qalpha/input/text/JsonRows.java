package io.github.qalpha.input.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.qalpha.input.binary.ElementType;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.NumberList;
import io.github.qalpha.input.source.Numbers;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;

/** One pass over the vectors at one path of a JSON or JSON Lines file. */
final class JsonRows implements Rows {
  /** In a path, stands for every key of an object that maps ids to vectors or to records. */
  static final String ANY = "*";

  private static final Set<String> BULK_ACTIONS = Set.of("index", "create", "update", "delete");

  private final JsonParser parser;
  private final List<String> path;
  private final float[] values = new float[Limits.DIMENSIONS];
  private float[] vector = {};

  /** How many objects are open, which is how many keys of the path lead here. */
  private int depth;

  /** Whether the innermost open object has had the path's next key. */
  private boolean keyFound;

  /** Such an array passes for one of rows, until a number shows it to be a damaged vector. */
  private boolean arrayBeganWithNull;

  JsonRows(JsonParser parser, List<String> path) {
    this.parser = parser;
    this.path = path;
  }

  /** OpenAI's responses hold little-endian float32 values in base64 here, if asked to. */
  static boolean mayHoldBase64(List<String> path) {
    return String.join(".", path).matches("(?s)(.*\\.)?data\\.embedding");
  }

  @Override
  public boolean next() throws IOException {
    vector = new float[0];
    for (JsonToken token = parser.nextToken(); token != null; ) {
      boolean arrived = depth == path.size();
      if (token == JsonToken.START_ARRAY) {
        token = parser.nextToken();
        arrayBeganWithNull = token == JsonToken.VALUE_NULL;
        if (arrived
            && token != JsonToken.START_ARRAY
            && !arrayBeganWithNull
            && !NumberList.isBracketed(parser.getText())) {
          readVector();
          return true;
        }
        continue;
      }
      if (token == JsonToken.START_OBJECT && !arrived) {
        depth++;
        keyFound = false;
      } else if (token == JsonToken.FIELD_NAME) {
        skipUnlessOnPath();
      } else if (token == JsonToken.END_OBJECT) {
        depth--;
        if (!keyFound) {
          keyFound = true;
          return true;
        }
      } else if (token != JsonToken.END_ARRAY) {
        readOtherValue(arrived);
        return true;
      }
      token = parser.nextToken();
    }
    return false;
  }

  private void skipUnlessOnPath() throws IOException {
    String key = parser.currentName();
    if (path.get(depth - 1).equals(ANY) || path.get(depth - 1).equals(key)) {
      keyFound = true;
    } else {
      boolean first = parser.getParsingContext().getCurrentIndex() == 0;
      boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
      // The action before each document of a bulk file is not a record.
      keyFound |= first && isObject && depth == 1 && BULK_ACTIONS.contains(key);
      parser.skipChildren();
    }
  }

  /** Starts at the first value. */
  private void readVector() throws IOException {
    int length = 0;
    for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken(), length++) {
      if (length == values.length) {
        throw Limits.tooManyValues();
      }
      values[length] =
          parser.currentToken().isNumeric()
              ? (float) parser.getDoubleValue()
              : Numbers.value(parser.getText().strip(), '.', length);
    }
    vector = Arrays.copyOf(values, length);
  }

  private void readOtherValue(boolean arrived) throws IOException {
    String text = parser.getText();
    if (!arrived || Numbers.isMissing(text)) {
      return;
    }
    if (arrayBeganWithNull && parser.getParsingContext().inArray() && Numbers.isDecimal(text)) {
      throw Numbers.notANumber(0, "'null'", '.');
    }
    if (parser.currentToken() != JsonToken.VALUE_STRING) {
      throw Fault.of(
          "%s stands where its vector should; remove or repair the row", Fault.quote(text));
    }
    vector =
        mayHoldBase64(path) && NumberList.length(text) == 0
            ? decodeBase64(text)
            : NumberList.parse(text);
  }

  static float[] decodeBase64(String text) throws Fault {
    try {
      byte[] bytes = Base64.getDecoder().decode(text);
      if (bytes.length % Float.BYTES == 0) {
        return ElementType.FLOAT32.decode(bytes, ByteOrder.LITTLE_ENDIAN);
      }
    } catch (IllegalArgumentException notBase64) {
      // Reported below.
    }
    throw Fault.of(
        "%s is not float32 values in base64; remove or repair the row", Fault.quote(text));
  }

  @Override
  public boolean hasVector() {
    return vector.length > 0;
  }

  @Override
  public float[] vector() {
    return vector;
  }

  @Override
  public long line() {
    return parser.currentLocation().getLineNr();
  }
}
