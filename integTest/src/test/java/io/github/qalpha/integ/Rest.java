package io.github.qalpha.integ;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.qalpha.node.RestClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/**
 * A {@link RestClient} whose failures are those of a test.
 *
 * @param credentials {@code user:password}, or empty
 */
record Rest(URI uri, String credentials) {
  private static final Duration PATIENCE = Duration.ofMinutes(5);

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
    try {
      RestClient.Response response = new RestClient(uri, credentials).send(method, path, json);
      return new Response(response.status(), response.body());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!condition.getAsBoolean()) {
      assertThat(Instant.now()).as("waiting for %s", what).isBefore(deadline);
      Thread.sleep(100);
    }
  }
}
