package io.github.qalpha.elasticsearch.search;

import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.elasticsearch.engine.Segments;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.elasticsearch.common.lucene.search.Queries;
import org.elasticsearch.index.mapper.NestedObjectMapper;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.DenseVectorFieldType;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;
import org.elasticsearch.index.query.SearchExecutionContext;
import org.elasticsearch.search.vectors.ESDiversifyingChildrenByteKnnVectorQuery;
import org.elasticsearch.search.vectors.ESDiversifyingChildrenFloatKnnVectorQuery;
import org.elasticsearch.search.vectors.ESKnnByteVectorQuery;
import org.elasticsearch.search.vectors.ESKnnFloatVectorQuery;
import org.elasticsearch.search.vectors.RescoreKnnVectorQuery;
import org.elasticsearch.search.vectors.VectorSimilarityQuery;

/**
 * Turns Elasticsearch's query for one kNN search into a {@link ShardKnnQuery}. What that query
 * keeps private is worked out again, and accepted only if it gives an equal query.
 */
record KnnTranslator(
    SearchExecutionContext context,
    DenseVectorFieldType field,
    int k,
    int candidates,
    ShardSearchScope scope) {
  /** One search, as it is to run in the Qalpha segments and in the others. */
  private record Halves(IndexQuery ours, Query others) {}

  /** Empty if the query's shape is unknown, or the shard has no Qalpha segment for the field. */
  Optional<Query> translate(Query stock) {
    if (k < 1 || segments().noneMatch(segment -> Segments.isQalpha(segment, field.name()))) {
      return Optional.empty();
    }
    return stock instanceof VectorSimilarityQuery limited
        ? translateLimited(limited)
        : translate(stock, Float.NEGATIVE_INFINITY);
  }

  private Stream<LeafReader> segments() {
    return context.getIndexReader().leaves().stream().map(LeafReaderContext::reader);
  }

  private Optional<Query> translateLimited(VectorSimilarityQuery stock) {
    float similarity = stock.getSimilarity();
    float score = scoreAt(similarity);
    Function<Query, Query> limit = search -> new VectorSimilarityQuery(search, similarity, score);
    return limit.apply(stock.getInnerKnnQuery()).equals(stock)
        ? translate(stock.getInnerKnnQuery(), score).map(limit)
        : Optional.empty();
  }

  /** The formulas of Elasticsearch's reference for {@code dense_vector}. */
  private float scoreAt(float similarity) {
    return switch (field.getSimilarity()) {
      case L2_NORM -> 1 / (1 + similarity * similarity);
      case COSINE -> (1 + similarity) / 2;
      case DOT_PRODUCT ->
          field.getElementType() == ElementType.BYTE
              ? 0.5f + similarity / (32_768f * field.getVectorDimensions())
              : (1 + similarity) / 2;
      case MAX_INNER_PRODUCT -> similarity < 0 ? 1 / (1 - similarity) : 1 + similarity;
    };
  }

  private Optional<Query> translate(Query stock, float minScore) {
    Optional<Halves> halves =
        stock instanceof RescoreKnnVectorQuery rescored
            ? halvesOf(rescored.innerQuery()).map(inner -> rescoring(inner, rescored))
            : halvesOf(stock);
    boolean mixed =
        segments()
            .anyMatch(
                segment ->
                    Segments.hasVectors(segment, field.name())
                        && !Segments.isQalpha(segment, field.name()));
    return halves.map(
        found ->
            new ShardKnnQuery(
                stock,
                field.name(),
                k,
                found
                    .ours()
                    .withCandidates(candidates)
                    .withMinScore(minScore)
                    .withoutOtherFormats(),
                mixed ? found.others() : null,
                scope));
  }

  /** Only floats are ever rescored. */
  private Halves rescoring(Halves inner, RescoreKnnVectorQuery stock) {
    KnnFloatVectorQuery floats = (KnnFloatVectorQuery) stock.innerQuery();
    return new Halves(
        inner.ours().withExactScores(),
        RescoreKnnVectorQuery.fromInnerQuery(
            field.name(), floats.getTargetCopy(), k, floats.getK(), inner.others()));
  }

  private Optional<Halves> halvesOf(Query stock) {
    boolean patient = context.getIndexSettings().getHnswEarlyTermination();
    if (stock instanceof ESKnnFloatVectorQuery floats) {
      return Optional.of(new Halves(searchOfFloats(floats), OtherSegments.of(floats, patient)));
    } else if (stock instanceof ESKnnByteVectorQuery bytes) {
      return Optional.of(new Halves(searchOfBytes(bytes), OtherSegments.of(bytes, patient)));
    } else if (stock instanceof ESDiversifyingChildrenFloatKnnVectorQuery floats) {
      return parentsOf(stock, parents -> withParents(floats, parents))
          .map(
              parents ->
                  new Halves(
                      searchOfFloats(floats).withParents(parents::getBitSet),
                      OtherSegments.of(floats, parents)));
    } else if (stock instanceof ESDiversifyingChildrenByteKnnVectorQuery bytes) {
      return parentsOf(stock, parents -> withParents(bytes, parents))
          .map(
              parents ->
                  new Halves(
                      searchOfBytes(bytes).withParents(parents::getBitSet),
                      OtherSegments.of(bytes, parents)));
    }
    return Optional.empty();
  }

  private IndexQuery searchOfFloats(KnnFloatVectorQuery stock) {
    return IndexQuery.of(
        field.name(), stock.getTargetCopy(), k, stock.getFilter(), scope.strategy());
  }

  private IndexQuery searchOfBytes(KnnByteVectorQuery stock) {
    return IndexQuery.of(
        field.name(), stock.getTargetCopy(), k, stock.getFilter(), scope.strategy());
  }

  /** The parents are the top-level documents, or those of a nested object. */
  private Optional<BitSetProducer> parentsOf(Query stock, Function<BitSetProducer, Query> rebuild) {
    return Stream.concat(
            Stream.of(Queries.newNonNestedFilter(context.indexVersionCreated())),
            context.nestedLookup().getNestedMappers().values().stream()
                .map(NestedObjectMapper::nestedTypeFilter))
        .map(context::bitsetFilter)
        .filter(parents -> rebuild.apply(parents).equals(stock))
        .findFirst();
  }

  private Query withParents(
      ESDiversifyingChildrenFloatKnnVectorQuery like, BitSetProducer parents) {
    return new ESDiversifyingChildrenFloatKnnVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.getFilter(),
        k,
        like.getK(),
        parents,
        like.getStrategy());
  }

  private Query withParents(ESDiversifyingChildrenByteKnnVectorQuery like, BitSetProducer parents) {
    return new ESDiversifyingChildrenByteKnnVectorQuery(
        like.getField(),
        like.getTargetCopy(),
        like.getFilter(),
        k,
        like.getK(),
        parents,
        like.getStrategy());
  }
}
