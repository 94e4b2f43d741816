package io.github.qalpha.cli.eval;

import com.fasterxml.jackson.annotation.JsonRawValue;
import io.github.qalpha.output.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The Qalpha options to use, ready to paste.
 *
 * @param mapping the body of a create-index request; null if the options do not fit in a mapping
 * @param tested false if the default scanned exactly, so that this says nothing about codes
 */
public record Recommendation(
    String options,
    boolean reachesTarget,
    String java,
    @JsonRawValue @Nullable String mapping,
    boolean tested) {
  private static final int MAX_META_LENGTH = 50;

  static Recommendation of(
      Evaluation.Result chosen, Candidate candidate, double target, Evaluation.Input input) {
    String options = chosen.best().setting();
    return new Recommendation(
        options,
        chosen.best().recall() >= target,
        "KnnVectorsFormat format = " + candidate.java(options) + ";",
        options.length() > MAX_META_LENGTH ? null : createIndexBody(options, input),
        !chosen.exactScan());
  }

  List<String> mappingLines() {
    return mapping == null ? List.of() : mapping.lines().toList();
  }

  private static String createIndexBody(String options, Evaluation.Input input) {
    return """
        {"settings": {"index.qalpha.enabled": true},
         "mappings": {"properties": {"vector": {
           "type": "dense_vector", "dims": %s, "similarity": "%s",
           "index_options": {"type": "hnsw"}, "meta": {"qalpha": %s}}}}}"""
        .formatted(
            input.dimensions(), input.similarity().elasticsearchName(), Json.quoted(options));
  }
}
