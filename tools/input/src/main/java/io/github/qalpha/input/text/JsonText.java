package io.github.qalpha.input.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;

/** Jackson, set to take what Python writes and people edit, and its errors in plain words. */
final class JsonText {
  private static final int MAX_KEY_CHARACTERS = 50_000;
  private static final JsonFactory FACTORY =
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
                  .maxNameLength(MAX_KEY_CHARACTERS)
                  .build())
          .build();

  private JsonText() {}

  static JsonParser open(Path path) throws IOException {
    return FACTORY.createParser(new TextReader(path));
  }

  /** The next token within an array or object, where the text may not end. */
  static JsonToken next(JsonParser parser) throws IOException {
    JsonToken token = parser.nextToken();
    if (token == null) {
      throw Fault.truncated();
    }
    return token;
  }

  static long line(JsonParser parser) {
    return parser.currentLocation().getLineNr();
  }

  static Fault explain(JsonProcessingException e) {
    String message = Objects.requireNonNullElse(e.getOriginalMessage(), "");
    if (e instanceof StreamConstraintsException) {
      return Fault.of(
          "%s; check that the file holds vectors",
          message
              .replaceFirst(
                  " \\(\\d+\\) exceeds the maximum allowed \\((\\d+).*", " is over the limit of $1")
              .replaceFirst("^Document n", "N"));
    }
    if (message.startsWith("Unexpected end-of-input")) {
      return Fault.truncated();
    }
    // The rest of the message is advice to programmers.
    return Fault.of(
        "not valid JSON (%s); repair the line, or export the file again",
        message.replaceFirst(
            "(?s)(: (was expecting|expected|enable)| \\(for \\w+ starting).*", ""));
  }
}
