package io.github.qalpha.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Sends JSON requests to a local node, and keeps the first of each kind to show. */
final class RestClient implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofMinutes(10);
  private static final Pattern LONG_VECTOR = Pattern.compile("\\[([^],]+, [^],]+), [^]]+]");
  private static final int MAX_LINES_SHOWN = 4;

  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private final Map<String, DemoResult.Request> shown = new LinkedHashMap<>();
  private final URI node;

  RestClient(URI node) {
    this.node = node;
  }

  JsonObject send(String method, String path, String body) throws IOException {
    shown.computeIfAbsent(
        method + path, key -> new DemoResult.Request(method, path, shorten(body)));
    HttpRequest request =
        HttpRequest.newBuilder(node.resolve(path))
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    try {
      HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString(UTF_8));
      if (response.statusCode() / 100 != 2) {
        throw new IOException(
            "%s %s returned %s: %s"
                .formatted(method, path, response.statusCode(), response.body()));
      }
      return JsonParser.parseString(response.body()).getAsJsonObject();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted during " + method + " " + path);
    }
  }

  private static String shorten(String body) {
    String start = String.join("\n", body.lines().limit(MAX_LINES_SHOWN).toList());
    return LONG_VECTOR.matcher(start).replaceAll("[$1, ...]")
        + (body.lines().count() > MAX_LINES_SHOWN ? "\n..." : "");
  }

  List<DemoResult.Request> requests() {
    return List.copyOf(shown.values());
  }

  @Override
  public void close() {
    http.close();
  }
}
