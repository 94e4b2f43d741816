package io.github.qalpha.elasticsearch.search;

import java.util.List;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.search.internal.ShardSearchRequest;
import org.elasticsearch.search.vectors.KnnSearchBuilder;
import org.elasticsearch.search.vectors.KnnVectorQueryBuilder;

/** A request's {@code knn} section for as long as one shard runs it. */
final class SectionStandIn extends KnnSearchBuilder {
  private final SearchSourceBuilder source;
  private final KnnSearchBuilder section;
  private final ShardSearchScope scope;

  private SectionStandIn(
      SearchSourceBuilder source, KnnSearchBuilder section, ShardSearchScope scope) {
    super(
        section.getField(),
        section.getQueryVector(),
        section.k(),
        section.getNumCands(),
        null,
        null,
        null);
    this.source = source;
    this.section = section;
    this.scope = scope;
  }

  /** Shards on the coordinating node share one source, so it is copied. */
  static void install(ShardSearchRequest request, ShardSearchScope scope) {
    SearchSourceBuilder source = request.source();
    List<KnnSearchBuilder> standIns =
        source.knnSearch().stream()
            .<KnnSearchBuilder>map(section -> new SectionStandIn(source, section, scope))
            .toList();
    request.source(source.shallowCopy().knnSearch(standIns));
  }

  /** The request goes back to the coordinating node, and must be as it came. */
  static void remove(ShardSearchRequest request) {
    SearchSourceBuilder source = request.source();
    if (source != null
        && !source.knnSearch().isEmpty()
        && source.knnSearch().getFirst() instanceof SectionStandIn standIn) {
      request.source(standIn.source);
    }
  }

  @Override
  public KnnVectorQueryBuilder toQueryBuilder() {
    return new ShardKnnQueryBuilder(section.toQueryBuilder(), scope);
  }
}
