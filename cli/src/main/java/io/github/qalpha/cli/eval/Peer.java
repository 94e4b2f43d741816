package io.github.qalpha.cli.eval;

import static org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat.DEFAULT_BEAM_WIDTH;
import static org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat.DEFAULT_MAX_CONN;

import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RescoreTopNQuery;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;
import org.jspecify.annotations.Nullable;

/** Lucene's own formats, with its default graph. The quantized ones are rescored exactly. */
public enum Peer implements Contender {
  HNSW("hnsw", null),
  HNSW_8BIT("hnsw-8bit", ScalarEncoding.UNSIGNED_BYTE),
  HNSW_4BIT("hnsw-4bit", ScalarEncoding.PACKED_NIBBLE),
  HNSW_2BIT("hnsw-2bit", ScalarEncoding.DIBIT_QUERY_NIBBLE),
  HNSW_1BIT("hnsw-1bit", ScalarEncoding.SINGLE_BIT_QUERY_NIBBLE);

  private static final double[] CANDIDATES_PER_RESULT = {
    1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 50, 100
  };

  private final String label;
  private final @Nullable ScalarEncoding encoding;

  Peer(String label, @Nullable ScalarEncoding encoding) {
    this.label = label;
    this.encoding = encoding;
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
  public List<Setting> settings(int k, double targetRecall) {
    return DoubleStream.of(CANDIDATES_PER_RESULT)
        .mapToInt(factor -> (int) Math.round(factor * k))
        .distinct()
        .mapToObj(n -> new Setting("candidates=" + n, vector -> query(vector, n, k), false))
        .toList();
  }

  private Query query(float[] vector, int candidates, int k) {
    Query graphSearch = new KnnFloatVectorQuery(TrialIndex.FIELD, vector, candidates);
    return searchesRawVectors()
        ? graphSearch
        : RescoreTopNQuery.createFullPrecisionRescorerQuery(
            graphSearch, vector, TrialIndex.FIELD, k);
  }
}
