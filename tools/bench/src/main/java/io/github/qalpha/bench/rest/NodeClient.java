package io.github.qalpha.bench.rest;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Optional;

/** Sends JSON to one node over a kept connection. Single quotes stand for double ones. */
final class NodeClient {
  private final URI node;

  NodeClient(URI node) {
    this.node = node;
  }

  JsonObject send(String method, String path, String json) throws IOException {
    String response = sendUnparsed(method, path, json);
    JsonObject body = JsonParser.parseString(response).getAsJsonObject();
    if (body.has("errors") && body.get("errors").getAsBoolean()) {
      throw new IOException(
          path + " failed: " + response.substring(0, Math.min(1000, response.length())));
    }
    return body;
  }

  String sendUnparsed(String method, String path, String json) throws IOException {
    HttpURLConnection request =
        (HttpURLConnection) node.resolve(path).toURL().openConnection(Proxy.NO_PROXY);
    request.setRequestMethod(method);
    request.setRequestProperty("Accept", "application/json");
    if (!json.isEmpty()) {
      request.setRequestProperty("Content-Type", "application/json");
      request.setDoOutput(true);
      request.getOutputStream().write(json.replace('\'', '"').getBytes(StandardCharsets.UTF_8));
    }
    boolean failed = request.getResponseCode() >= HttpURLConnection.HTTP_MULT_CHOICE;
    try (InputStream in = failed ? request.getErrorStream() : request.getInputStream()) {
      String response = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      if (failed) {
        throw new IOException(path + " failed: " + response);
      }
      return response;
    }
  }

  /** The first value of a key, at any depth. */
  static Optional<JsonElement> find(JsonElement json, String key) {
    if (!(json instanceof JsonObject object)) {
      return Optional.empty();
    }
    return object.has(key)
        ? Optional.of(object.get(key))
        : object.asMap().values().stream().flatMap(value -> find(value, key).stream()).findFirst();
  }

  JsonElement get(String path, String key) throws IOException {
    return find(send("GET", path, ""), key)
        .orElseThrow(() -> new IOException(path + " has no " + key));
  }

  /** Elasticsearch's compact form of a float vector. */
  static String base64(float[] vector) {
    ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES);
    bytes.asFloatBuffer().put(vector);
    return "'" + Base64.getEncoder().encodeToString(bytes.array()) + "'";
  }
}
