package io.github.qalpha.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The server returns the request's body, with the status that the path names. */
class RestClientTest {
  private HttpServer server;
  private RestClient client;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            int status = Integer.parseInt(exchange.getRequestURI().getPath().substring(1));
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    client = new RestClient(URI.create("http://127.0.0.1:" + server.getAddress().getPort()));
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void returnsTheBodyOfASuccess() throws IOException {
    assertThat(client.call("PUT", "/201", "{'errors': false, 'a': 7}").path("a").asInt())
        .isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "400 | {'error': 'the cause'}",
        "200 | {'errors': true, 'items': [{'index': {}}, {'index': {'error': 'the cause'}}]}",
        "200 | {'_shards': {'failures': [{'reason': 'the cause'}]}}"
      })
  void anyFailureIsThrownByCallAndReturnedBySend(int status, String body) throws IOException {
    assertThat(client.send("POST", "/" + status, body).status()).isEqualTo(status);
    assertThatThrownBy(() -> client.call("POST", "/" + status, body))
        .hasMessageContainingAll("POST /" + status, "the cause");
  }
}
