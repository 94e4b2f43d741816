package io.github.qalpha.elasticsearch.recall;

import static org.elasticsearch.action.ValidateActions.addValidationError;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.elasticsearch.action.ActionRequestValidationException;
import org.elasticsearch.action.IndicesRequest;
import org.elasticsearch.action.UntypedActionRequest;
import org.elasticsearch.action.search.SearchRequest;
import org.elasticsearch.action.support.IndicesOptions;
import org.elasticsearch.action.support.TransportAction;
import org.elasticsearch.common.io.stream.StreamOutput;
import org.elasticsearch.index.query.AbstractQueryBuilder;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.search.vectors.RescoreVectorBuilder;
import org.elasticsearch.search.vectors.VectorData;
import org.elasticsearch.tasks.CancellableTask;
import org.elasticsearch.tasks.Task;
import org.elasticsearch.tasks.TaskId;
import org.elasticsearch.xcontent.ObjectParser;
import org.elasticsearch.xcontent.ParseField;
import org.elasticsearch.xcontent.XContentParser;
import org.jspecify.annotations.Nullable;

/** Asks for the recall of one field. It never leaves the node that received it. */
final class RecallRequest extends UntypedActionRequest implements IndicesRequest.Replaceable {
  private static final int MAX_QUERIES = 1000;
  private static final int DEFAULT_K = 10;

  /** Elasticsearch's limit for a kNN search. */
  private static final int MAX_CANDIDATES = 10_000;

  private static final ObjectParser<RecallRequest, Void> PARSER = new ObjectParser<>("recall");

  static {
    PARSER.declareString((request, field) -> request.field = field, new ParseField("field"));
    PARSER.declareInt((request, k) -> request.k = k, new ParseField("k"));
    PARSER.declareInt(
        (request, count) -> request.candidates = count, new ParseField("num_candidates"));
    PARSER.declareDouble((request, target) -> request.target = target, new ParseField("target"));
    PARSER.declareFloat(
        (request, least) -> request.similarity = least, new ParseField("similarity"));
    PARSER.declareObject(
        (request, rescore) -> request.rescoreVector = rescore,
        (parser, unused) -> RescoreVectorBuilder.fromXContent(parser),
        new ParseField("rescore_vector"));
    PARSER.declareField(
        (request, queries) -> request.queries = queries,
        RecallRequest::parseQueries,
        new ParseField("query_vectors"),
        ObjectParser.ValueType.OBJECT_ARRAY);
    PARSER.declareObjectArray(
        (request, filters) -> request.filters = filters,
        (parser, unused) -> AbstractQueryBuilder.parseTopLevelQuery(parser),
        new ParseField("filter"));
  }

  private String[] indices;
  private String field = "";
  private int k = DEFAULT_K;
  private @Nullable Integer candidates;
  private @Nullable List<VectorData> queries;
  private List<QueryBuilder> filters = List.of();

  private @Nullable Double target;
  private @Nullable Float similarity;
  private @Nullable RescoreVectorBuilder rescoreVector;
  private final @Nullable String routing;

  private RecallRequest(String[] indices, @Nullable String routing) {
    this.indices = indices;
    this.routing = routing;
  }

  static RecallRequest parse(String[] indices, @Nullable String routing, XContentParser body)
      throws IOException {
    return PARSER.parse(body, new RecallRequest(indices, routing), null);
  }

  /** The recall to find search options for, in place of the field's own. */
  @Nullable Double target() {
    return target;
  }

  @Nullable Float similarity() {
    return similarity;
  }

  @Nullable RescoreVectorBuilder rescoreVector() {
    return rescoreVector;
  }

  @Nullable String routing() {
    return routing;
  }

  private static List<VectorData> parseQueries(XContentParser parser) throws IOException {
    List<VectorData> queries = new ArrayList<>();
    while (parser.nextToken() != XContentParser.Token.END_ARRAY) {
      XContentParser.Token token = parser.currentToken();
      if (token != XContentParser.Token.START_ARRAY && token != XContentParser.Token.VALUE_STRING) {
        throw new IllegalArgumentException(
            "[query_vectors] must be a list of vectors, such as [[1, 2], [3, 4]]");
      }
      if (queries.size() == MAX_QUERIES) {
        throw new IllegalArgumentException(
            "[query_vectors] has more than " + MAX_QUERIES + " vectors; send a sample of them");
      }
      queries.add(VectorData.parseXContent(parser));
    }
    return queries;
  }

  String field() {
    return field;
  }

  int k() {
    return k;
  }

  /** As in a search, one and a half times k unless given. */
  int candidates() {
    return candidates != null ? candidates : Math.min(MAX_CANDIDATES, Math.round(1.5f * k));
  }

  /** Null if documents are to stand in. */
  @Nullable List<VectorData> queries() {
    return queries;
  }

  List<QueryBuilder> filters() {
    return filters;
  }

  @Override
  public @Nullable ActionRequestValidationException validate() {
    String fault = fault();
    return fault == null ? null : addValidationError(fault, null);
  }

  private @Nullable String fault() {
    if (field.isEmpty()) {
      return "[field] is missing; name a dense_vector field";
    }
    if (k < 1 || k > MAX_CANDIDATES) {
      return "[k] must be from 1 to " + MAX_CANDIDATES + ", not " + k;
    }
    if (candidates() < k || candidates() > MAX_CANDIDATES) {
      return "[num_candidates] must be from [k] to " + MAX_CANDIDATES + ", not " + candidates();
    }
    if (target != null && !(target > 0 && target <= 1)) {
      return "[target] must be above 0 and at most 1, not " + target;
    }
    if (queries != null && queries.isEmpty()) {
      return "[query_vectors] is empty; give some, or leave it out to sample documents";
    }
    return null;
  }

  @Override
  public String[] indices() {
    return indices;
  }

  @Override
  public RecallRequest indices(String... names) {
    indices = names;
    return this;
  }

  @Override
  public IndicesOptions indicesOptions() {
    return SearchRequest.DEFAULT_INDICES_OPTIONS;
  }

  @Override
  public boolean includeDataStreams() {
    return true;
  }

  @Override
  public Task createTask(
      long id, String type, String action, TaskId parent, Map<String, String> headers) {
    String description = "indices[" + String.join(",", indices) + "], field[" + field + "]";
    return new CancellableTask(id, type, action, description, parent, headers);
  }

  @Override
  public void writeTo(StreamOutput out) {
    TransportAction.localOnly();
  }
}
