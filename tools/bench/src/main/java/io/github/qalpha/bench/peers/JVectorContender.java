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
import io.github.jbellis.jvector.graph.SearchResult;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndex;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.github.qalpha.harness.Contender;
import io.github.qalpha.harness.CpuClock;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.Peer;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.apache.lucene.util.IOUtils;

/** JVector's on-disk graph, searched on PQ codes and reranked from its inline floats. */
final class JVectorContender implements Contender {
  private static final String GRAPH = "graph";
  private static final String CODES = "codes";

  @Override
  public String label() {
    return "jvector-pq";
  }

  private static VectorFloat<?> wrap(float[] vector) {
    return VectorizationProvider.getInstance().getVectorTypeSupport().createFloatVector(vector);
  }

  private static VectorSimilarityFunction similarity(Workload data) {
    return VectorSimilarityFunction.valueOf(data.indexedSimilarity().name());
  }

  @Override
  @SuppressWarnings("deprecation") // The builder takes the hierarchy from a global setting.
  public double build(Workload data, Layout layout, Path folder, Progress progress)
      throws IOException {
    if (layout.segments() != 1) {
      throw new IllegalArgumentException(label() + " has no segments; use --layouts 1");
    }
    double start = CpuClock.processSeconds();
    List<VectorFloat<?>> rows = new ArrayList<>();
    data.base().forEach(vector -> rows.add(wrap(vector)));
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
    return CpuClock.processSeconds() - start;
  }

  @Override
  public OpenIndex open(Workload data, Path folder) throws IOException {
    PQVectors codes;
    try (ReaderSupplier file = ReaderSupplierFactory.open(folder.resolve(CODES));
        RandomAccessReader in = file.get()) {
      codes = PQVectors.load(in);
    }
    ReaderSupplier file = ReaderSupplierFactory.open(folder.resolve(GRAPH));
    GraphSearcher searcher = new GraphSearcher(OnDiskGraphIndex.load(file));
    ImmutableGraphIndex.ScoringView view = (ImmutableGraphIndex.ScoringView) searcher.getView();
    VectorSimilarityFunction similarity = similarity(data);
    return new OpenIndex() {
      @Override
      public List<List<Setting>> ladders(Task task) {
        if (!task.filter().isNone() || task.executor() != null) {
          throw new IllegalArgumentException(label() + " runs without filters, on one thread");
        }
        return List.of(
            Peer.candidates(task.k()).stream()
                .map(n -> new Setting("rerank=" + n, task, query -> search(query, task.k(), n)))
                .toList());
      }

      private Hits search(float[] vector, int k, int rerank) {
        VectorFloat<?> query = wrap(vector);
        DefaultSearchScoreProvider scores =
            new DefaultSearchScoreProvider(
                codes.precomputedScoreFunctionFor(query, similarity),
                view.rerankerFor(query, similarity));
        SearchResult found = searcher.search(scores, k, rerank, 0, 0, Bits.ALL);
        int[] rows = Arrays.stream(found.getNodes()).mapToInt(hit -> hit.node).toArray();
        return new Hits(rows, found.getRerankedCount());
      }

      @Override
      public int segments() {
        return 1;
      }

      @Override
      public List<Path> files() {
        return List.of(folder.resolve(GRAPH), folder.resolve(CODES));
      }

      /** None: the raw vectors lie among the graph's edges. */
      @Override
      public List<Path> rescoringFiles() {
        return List.of();
      }

      @Override
      public long searchBytes() throws IOException {
        return diskBytes() - (long) data.base().size() * data.dimensions() * Float.BYTES;
      }

      @Override
      public void reopen() {}

      @Override
      public void close() throws IOException {
        IOUtils.close(searcher, file::close);
      }
    };
  }
}
