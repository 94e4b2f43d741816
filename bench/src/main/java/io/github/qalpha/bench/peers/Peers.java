package io.github.qalpha.bench.peers;

import static io.github.qalpha.bench.peers.Contender.K;
import static io.github.qalpha.bench.peers.LuceneContender.FIELD;

import io.github.qalpha.bench.peers.LuceneContender.Knob;
import io.github.qalpha.bench.peers.LuceneContender.QueryMaker;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RescoreTopNQuery;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;
import org.elasticsearch.index.codec.vectors.diskbbq.IvfQueryConfigResolver;
import org.elasticsearch.index.codec.vectors.diskbbq.QuantEncoding;
import org.elasticsearch.index.codec.vectors.diskbbq.es95.ES950DiskBBQVectorsFormat;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;
import org.elasticsearch.search.vectors.IVFKnnFloatVectorQuery;

/** The indexes that Qalpha is compared with, and the settings that each is swept over. */
final class Peers {
  static final List<Integer> CANDIDATES =
      List.of(
          10, 12, 14, 17, 20, 24, 28, 34, 40, 48, 56, 68, 80, 96, 115, 140, 170, 200, 260, 340, 480,
          700);

  /** Elasticsearch's default, which walks the graph differently when under 60% pass a filter. */
  private static final KnnSearchStrategy FILTER_AWARE = new KnnSearchStrategy.Hnsw(60);

  private Peers() {}

  static List<Contender> all() {
    return List.of(
        new LuceneContender("float-hnsw", Lucene99HnswVectorsFormat::new, hnswKnobs(false)),
        quantizedHnsw("1-bit-hnsw", ScalarEncoding.SINGLE_BIT_QUERY_NIBBLE),
        quantizedHnsw("4-bit-hnsw", ScalarEncoding.PACKED_NIBBLE),
        diskBbq("diskbbq", false),
        diskBbq("diskbbq-preconditioned", true),
        new JVectorContender());
  }

  private static Contender quantizedHnsw(String name, ScalarEncoding encoding) {
    return new LuceneContender(
        name,
        () ->
            new Lucene104HnswScalarQuantizedVectorsFormat(
                encoding,
                Lucene99HnswVectorsFormat.DEFAULT_MAX_CONN,
                Lucene99HnswVectorsFormat.DEFAULT_BEAM_WIDTH),
        hnswKnobs(true));
  }

  private static List<List<Knob>> hnswKnobs(boolean rescore) {
    return List.of(
        ladder("", n -> hnsw(n, KnnSearchStrategy.Hnsw.DEFAULT, rescore)),
        ladder(" filter-aware", n -> hnsw(n, FILTER_AWARE, rescore)));
  }

  private static List<Knob> ladder(String suffix, IntFunction<QueryMaker> maker) {
    return CANDIDATES.stream().map(n -> new Knob("k=" + n + suffix, maker.apply(n))).toList();
  }

  private static QueryMaker hnsw(int candidates, KnnSearchStrategy strategy, boolean rescore) {
    return (vector, filter) -> {
      Query query = new KnnFloatVectorQuery(FIELD, vector, candidates, filter, strategy);
      return rescore ? rescored(query, vector) : query;
    };
  }

  private static Query rescored(Query query, float[] vector) {
    return RescoreTopNQuery.createFullPrecisionRescorerQuery(query, vector, FIELD, K);
  }

  private static Contender diskBbq(String name, boolean precondition) {
    return new LuceneContender(
        name,
        () ->
            new ES950DiskBBQVectorsFormat(
                QuantEncoding.ONE_BIT_4BIT_QUERY,
                ES950DiskBBQVectorsFormat.DEFAULT_VECTORS_PER_CLUSTER,
                ES950DiskBBQVectorsFormat.DEFAULT_CENTROIDS_PER_PARENT_CLUSTER,
                ElementType.FLOAT,
                false,
                null,
                1,
                precondition,
                ES950DiskBBQVectorsFormat.DEFAULT_PRECONDITIONING_BLOCK_DIMENSION),
        Stream.of(30, 50, 90, 160, 320).map(n -> diskBbqLadder(n, precondition)).toList());
  }

  private static List<Knob> diskBbqLadder(int candidates, boolean precondition) {
    IvfQueryConfigResolver config = IvfQueryConfigResolver.from(false, precondition, 1, 1, null);
    return Stream.of(0.3f, 0.5f, 0.7f, 1f, 1.3f, 1.7f, 2.2f, 3f, 4f, 5f, 6.5f, 8.5f, 12f)
        .map(
            percent ->
                new Knob(
                    "k=" + candidates + " visit=" + percent + "%",
                    (vector, filter) ->
                        rescored(
                            new IVFKnnFloatVectorQuery(
                                FIELD,
                                vector,
                                candidates,
                                candidates,
                                filter,
                                percent / 100,
                                config),
                            vector)))
        .toList();
  }
}
