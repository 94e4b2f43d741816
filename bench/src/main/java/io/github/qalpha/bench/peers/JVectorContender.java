package io.github.qalpha.bench.peers;

import io.github.jbellis.jvector.disk.RandomAccessReader;
import io.github.jbellis.jvector.disk.ReaderSupplier;
import io.github.jbellis.jvector.disk.ReaderSupplierFactory;
import io.github.jbellis.jvector.disk.SimpleWriter;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ImmutableGraphIndex;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndex;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.github.jbellis.jvector.vector.types.VectorTypeSupport;
import io.github.qalpha.bench.data.DataSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.apache.lucene.util.IOUtils;

/** JVector's on-disk graph, searched on PQ codes and reranked from its inline floats. */
final class JVectorContender implements Contender {
  private static final VectorTypeSupport TYPES =
      VectorizationProvider.getInstance().getVectorTypeSupport();
  private static final String GRAPH = "graph";
  private static final String CODES = "codes";

  @Override
  public String name() {
    return "jvector-pq";
  }

  private static VectorSimilarityFunction similarity(DataSet data) {
    return VectorSimilarityFunction.valueOf(data.similarity().name());
  }

  @Override
  @SuppressWarnings("deprecation") // The builder takes the hierarchy from a global setting.
  public void build(DataSet data, Path folder, boolean live) throws IOException {
    List<VectorFloat<?>> rows = new ArrayList<>();
    data.base().forEach(vector -> rows.add(TYPES.createFloatVector(vector)));
    RandomAccessVectorValues vectors = new ListRandomAccessVectorValues(rows, data.dimensions());
    try (GraphIndexBuilder builder =
        new GraphIndexBuilder(vectors, similarity(data), 32, 100, 1.2f, 1.2f, true, false)) {
      OnDiskGraphIndex.write(builder.build(vectors), vectors, folder.resolve(GRAPH));
    }
    int subspaces = Math.min(data.dimensions(), Math.max(32, data.dimensions() / 8));
    boolean center = similarity(data) == VectorSimilarityFunction.EUCLIDEAN;
    try (SimpleWriter out = new SimpleWriter(folder.resolve(CODES))) {
      ProductQuantization.compute(vectors, subspaces, 256, center)
          .encodeAll(vectors, ForkJoinPool.commonPool())
          .write(out, OnDiskGraphIndex.CURRENT_VERSION);
    }
  }

  @Override
  public long vectorBytes(Path folder) throws IOException {
    return Files.size(folder.resolve(GRAPH)) + Files.size(folder.resolve(CODES));
  }

  @Override
  public Index open(DataSet data, Path folder) throws IOException {
    PQVectors codes;
    try (ReaderSupplier file = ReaderSupplierFactory.open(folder.resolve(CODES));
        RandomAccessReader in = file.get()) {
      codes = PQVectors.load(in);
    }
    ReaderSupplier file = ReaderSupplierFactory.open(folder.resolve(GRAPH));
    GraphSearcher searcher = new GraphSearcher(OnDiskGraphIndex.load(file));
    ImmutableGraphIndex.ScoringView view = (ImmutableGraphIndex.ScoringView) searcher.getView();
    VectorSimilarityFunction similarity = similarity(data);
    return new Index() {
      @Override
      public List<List<Setting>> ladders() {
        return List.of(
            Peers.CANDIDATES.stream()
                .map(n -> new Setting("rerank=" + n, (query, filter) -> search(query, n)))
                .toList());
      }

      private int[] search(float[] vector, int rerank) {
        VectorFloat<?> query = TYPES.createFloatVector(vector);
        DefaultSearchScoreProvider scores =
            new DefaultSearchScoreProvider(
                codes.precomputedScoreFunctionFor(query, similarity),
                view.rerankerFor(query, similarity));
        return Arrays.stream(searcher.search(scores, K, rerank, 0, 0, Bits.ALL).getNodes())
            .mapToInt(hit -> hit.node)
            .toArray();
      }

      @Override
      public int row(int hit) {
        return hit;
      }

      @Override
      public void close() throws IOException {
        IOUtils.close(searcher, file::close);
      }
    };
  }
}
