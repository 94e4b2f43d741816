package io.github.qalpha.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.Base64;

/**
 * Sends JSON to one node. Single quotes in a request stand for double ones.
 *
 * @param uri where the node serves HTTP
 * @param credentials {@code user:password}, or empty
 */
public record RestClient(URI uri, String credentials) {
  private static final Duration PATIENCE = Duration.ofMinutes(20);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  /** A response of any status. */
  public record Response(int status, String text) {
    public JsonNode body() throws IOException {
      return JSON.readTree(text);
    }
  }

  public RestClient(URI uri) {
    this(uri, "");
  }

  /** Returns the body, or throws if anything failed, even one shard or one bulk item. */
  public JsonNode call(String method, String path, String json) throws IOException {
    Response response = send(method, path, json);
    JsonNode body = response.body();
    if (response.status() >= 300
        || body.path("errors").asBoolean()
        || !body.at("/_shards/failures").isEmpty()) {
      JsonNode error = body.findPath("error");
      throw new IOException(
          "%s %s failed with status %s: %s"
              .formatted(method, path, response.status(), error.isMissingNode() ? body : error));
    }
    return body;
  }

  /** Returns the response, neither checked nor parsed. */
  public Response send(String method, String path, String json) throws IOException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri.resolve(path))
            .timeout(PATIENCE)
            .header("Content-Type", "application/json")
            .method(method, BodyPublishers.ofString(json.replace('\'', '"')));
    if (!credentials.isEmpty()) {
      String encoded = Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
      request.header("Authorization", "Basic " + encoded);
    }
    try {
      HttpResponse<String> response = HTTP.send(request.build(), BodyHandlers.ofString());
      return new Response(response.statusCode(), response.body());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted during " + method + " " + path);
    }
  }
}
