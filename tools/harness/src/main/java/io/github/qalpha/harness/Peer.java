package io.github.qalpha.harness;

import static org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat.DEFAULT_BEAM_WIDTH;
import static org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat.DEFAULT_MAX_CONN;

import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;
import org.jspecify.annotations.Nullable;

/** Lucene's own formats, with its default graph. The quantized ones are rescored exactly. */
public enum Peer implements LuceneContender {
  HNSW("hnsw", null),
  HNSW_8BIT("hnsw-8bit", ScalarEncoding.UNSIGNED_BYTE),
  HNSW_4BIT("hnsw-4bit", ScalarEncoding.PACKED_NIBBLE),
  HNSW_2BIT("hnsw-2bit", ScalarEncoding.DIBIT_QUERY_NIBBLE),
  HNSW_1BIT("hnsw-1bit", ScalarEncoding.SINGLE_BIT_QUERY_NIBBLE);

  private static final double[] CANDIDATES_PER_RESULT = {
    1, 1.2, 1.4, 1.7, 2, 2.4, 2.8, 3.4, 4, 4.8, 5.6, 6.8, 8, 9.6, 11.5, 14, 17, 20, 24, 29, 35, 42,
    50, 60, 72, 86, 100, 140, 200
  };

  private final String label;
  private final @Nullable ScalarEncoding encoding;

  Peer(String label, @Nullable ScalarEncoding encoding) {
    this.label = label;
    this.encoding = encoding;
  }

  /** Numbers of candidates to try for {@code k} results, ascending. */
  static List<Integer> candidates(int k) {
    return DoubleStream.of(CANDIDATES_PER_RESULT)
        .mapToObj(factor -> (int) Math.round(factor * k))
        .distinct()
        .toList();
  }

  @Override
  public String label() {
    return label;
  }

  @Override
  public KnnVectorsFormat format() {
    return encoding == null
        ? new Lucene99HnswVectorsFormat()
        : new Lucene104HnswScalarQuantizedVectorsFormat(
            encoding, DEFAULT_MAX_CONN, DEFAULT_BEAM_WIDTH);
  }

  @Override
  public boolean searchesRawVectors() {
    return encoding == null;
  }

  @Override
  public List<List<Setting>> ladders(TrialIndex index, Task task) {
    return List.of(
        candidates(task.k()).stream().map(count -> setting(index, task, count)).toList());
  }

  private Setting setting(TrialIndex index, Task task, int candidates) {
    String name = "candidates=" + candidates;
    if (!searchesRawVectors()) {
      return index.rescored(
          name,
          task,
          candidates,
          (vector, filter) ->
              new KnnFloatVectorQuery(TrialWriter.FIELD, vector, candidates, filter));
    }
    Query filter = index.filter(task);
    return new Setting(
        name,
        task,
        vector -> {
          long[] visited = {0};
          Query query =
              new KnnFloatVectorQuery(TrialWriter.FIELD, vector, candidates, filter) {
                @Override
                protected TopDocs approximateSearch(
                    LeafReaderContext leaf,
                    AcceptDocs accepted,
                    int limit,
                    KnnCollectorManager manager)
                    throws IOException {
                  TopDocs found = super.approximateSearch(leaf, accepted, limit, manager);
                  visited[0] += found.totalHits.value();
                  return found;
                }
              };
          return new Hits(index.rows(index.search(query, task.k()), task), visited[0]);
        });
  }
}
