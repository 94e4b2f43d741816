package io.github.qalpha.integ;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.function.BooleanSupplier;

/**
 * A JSON client for one node. Single quotes in a request stand for double ones.
 *
 * @param credentials {@code user:password}, or empty
 */
record Rest(URI uri, String credentials) {
  private static final Duration PATIENCE = Duration.ofMinutes(20);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  record Response(int status, JsonNode body) {
    /** The body of a response in which nothing failed, not even one shard or one bulk item. */
    JsonNode ok() {
      if (status >= 300
          || body.path("errors").asBoolean()
          || !body.at("/_shards/failures").isEmpty()) {
        JsonNode error = body.findPath("error");
        throw new AssertionError("HTTP " + status + ": " + (error.isMissingNode() ? body : error));
      }
      return body;
    }

    void isRejected(String... messageParts) {
      assertThat(status).as("status of %s", body).isEqualTo(400);
      assertThat(String.join("\n", body.findValuesAsText("reason"))).contains(messageParts);
    }
  }

  Rest(URI uri) {
    this(uri, "");
  }

  Response send(String method, String path, String json) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri.resolve(path))
            .timeout(PATIENCE)
            .header("Content-Type", "application/json")
            .method(method, BodyPublishers.ofString(json.replace('\'', '"')));
    if (!credentials.isEmpty()) {
      request.header(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
    }
    try {
      HttpResponse<byte[]> response = HTTP.send(request.build(), BodyHandlers.ofByteArray());
      return new Response(response.statusCode(), JSON.readTree(response.body()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  JsonNode get(String path) {
    return send("GET", path, "").ok();
  }

  JsonNode put(String path, String json) {
    return send("PUT", path, json).ok();
  }

  JsonNode post(String path, String json) {
    return send("POST", path, json).ok();
  }

  void delete(String path) {
    send("DELETE", path, "").ok();
  }

  void awaitHealth(String conditions) {
    get("/_cluster/health?timeout=15m&master_timeout=15m&wait_for_events=languid&" + conditions);
  }

  void awaitGreen() {
    awaitHealth(
        "wait_for_status=green&wait_for_no_relocating_shards&wait_for_no_initializing_shards");
  }

  /** For states that Elasticsearch offers no call to wait on. */
  static void await(String what, BooleanSupplier condition) throws InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE.dividedBy(4));
    while (!condition.getAsBoolean()) {
      assertThat(Instant.now()).as("waiting for %s", what).isBefore(deadline);
      Thread.sleep(100);
    }
  }
}
