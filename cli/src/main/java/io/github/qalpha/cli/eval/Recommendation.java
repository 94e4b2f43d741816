package io.github.qalpha.cli.eval;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.github.qalpha.cli.input.Similarity;
import org.jspecify.annotations.Nullable;

/**
 * The Qalpha options that did best, ready to paste.
 *
 * @param mapping the body of a create-index request; null if the options do not fit in a mapping
 */
public record Recommendation(
    String options, boolean reachesTarget, String java, @Nullable JsonElement mapping) {
  static final int MAX_META_LENGTH = 50;

  static Recommendation of(
      String options, boolean reachesTarget, int dimensions, Similarity similarity) {
    return new Recommendation(
        options,
        reachesTarget,
        "KnnVectorsFormat format = QalphaVectorsFormat.of(\"" + options + "\");",
        options.length() > MAX_META_LENGTH
            ? null
            : JsonParser.parseString(createIndexBody(options, dimensions, similarity)));
  }

  /** Options that parsed hold nothing that JSON would need escaped. */
  static String createIndexBody(String options, int dimensions, Similarity similarity) {
    return """
        {"settings": {"index.qalpha.enabled": true},
         "mappings": {"properties": {"vector": {
           "type": "dense_vector", "dims": %s, "similarity": "%s",
           "index_options": {"type": "hnsw"}, "meta": {"qalpha": "%s"}}}}}"""
        .formatted(dimensions, similarity.elasticsearchName(), options);
  }
}
