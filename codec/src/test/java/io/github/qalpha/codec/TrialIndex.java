package io.github.qalpha.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.search.IndexQuery;
import io.github.qalpha.codec.search.SearchMonitor;
import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.core.model.Model;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOUtils;

/** A real index of numbered vectors that also knows the right answers. It merges only when told. */
final class TrialIndex implements Closeable {
  static final String FIELD = "v";
  static final String ID = "id";

  private final Directory directory;
  private final VectorSimilarityFunction similarity;
  private final List<float[]> vectors = new ArrayList<>();
  private final BitSet deleted = new BitSet();
  private VectorEncoding encoding = VectorEncoding.FLOAT32;
  private IndexWriter writer;
  private DirectoryReader reader;

  TrialIndex(Directory directory, IndexWriterConfig config, VectorSimilarityFunction similarity)
      throws IOException {
    this.directory = directory;
    this.similarity = similarity;
    this.writer = new IndexWriter(directory, config);
  }

  TrialIndex(KnnVectorsFormat format, VectorSimilarityFunction similarity) throws IOException {
    this(new ByteBuffersDirectory(), config(format), similarity);
  }

  /** One segment, which has codes however small it is. */
  static TrialIndex trained(
      String options, VectorSimilarityFunction similarity, List<float[]> vectors)
      throws IOException {
    TrialIndex index =
        new TrialIndex(QalphaVectorsFormat.of(options + ",min=1"), similarity).add(vectors);
    assertThat(index.stats().trained()).isTrue();
    return index;
  }

  static IndexWriterConfig config(KnnVectorsFormat format) {
    return config(field -> format);
  }

  static IndexWriterConfig config(Function<String, KnnVectorsFormat> formats) {
    LogDocMergePolicy inOrder = new LogDocMergePolicy();
    inOrder.setMergeFactor(1000);
    inOrder.setNoCFSRatio(0);
    return new IndexWriterConfig()
        .setCodec(
            new Lucene104Codec() {
              @Override
              public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
                return formats.apply(field);
              }
            })
        .setMergePolicy(inOrder)
        .setMergeScheduler(new SerialMergeScheduler())
        .setUseCompoundFile(false)
        .setRAMBufferSizeMB(256);
  }

  TrialIndex ofBytes() {
    encoding = VectorEncoding.BYTE;
    return this;
  }

  /** Adds one segment. A null stands for a document without a vector. */
  TrialIndex add(List<float[]> more) throws IOException {
    for (float[] vector : more) {
      writer.addDocument(document(vectors.size(), vector));
      vectors.add(vector);
    }
    writer.commit();
    return this;
  }

  Document document(int id, float[] vector) {
    Document document = new Document();
    document.add(new IntField(ID, id, Field.Store.YES));
    if (vector != null) {
      document.add(
          encoding == VectorEncoding.BYTE
              ? new KnnByteVectorField(FIELD, Floats.round(vector, false), similarity)
              : new KnnFloatVectorField(FIELD, vector, similarity));
    }
    return document;
  }

  TrialIndex delete(IntPredicate doomed) throws IOException {
    writer.deleteDocuments(filter(doomed));
    IntStream.range(0, vectors.size()).filter(doomed).forEach(deleted::set);
    return this;
  }

  TrialIndex merge() throws IOException {
    writer.forceMerge(1);
    writer.commit();
    return this;
  }

  TrialIndex switchTo(KnnVectorsFormat format) throws IOException {
    return switchTo(config(format));
  }

  TrialIndex switchTo(IndexWriterConfig config) throws IOException {
    IOUtils.close(reader, writer);
    reader = null;
    writer = new IndexWriter(directory, config);
    return this;
  }

  IndexWriter writer() {
    return writer;
  }

  Directory directory() {
    return directory;
  }

  DirectoryReader reader() throws IOException {
    if (reader == null || !reader.isCurrent()) {
      IOUtils.close(reader);
      reader = DirectoryReader.open(writer);
    }
    return reader;
  }

  LeafReader segment() throws IOException {
    assertThat(reader().leaves()).hasSize(1);
    return reader.leaves().get(0).reader();
  }

  QalphaSegmentStats stats() throws IOException {
    return QalphaSegmentStats.of(segment(), FIELD).orElseThrow();
  }

  Query filter(IntPredicate passes) {
    long[] ids = IntStream.range(0, vectors.size()).filter(passes).asLongStream().toArray();
    return SortedNumericDocValuesField.newSlowSetQuery(ID, ids);
  }

  Query knn(float[] query, int k, Query filter, KnnSearchStrategy strategy) {
    return encoding == VectorEncoding.BYTE
        ? new KnnByteVectorQuery(FIELD, Floats.round(query, false), k, filter, strategy)
        : new KnnFloatVectorQuery(FIELD, query, k, filter, strategy);
  }

  Query ownKnn(float[] query, int k, Query filter, KnnSearchStrategy strategy) {
    return encoding == VectorEncoding.BYTE
        ? new QalphaKnnByteVectorQuery(FIELD, Floats.round(query, false), k, filter, strategy)
        : new QalphaKnnFloatVectorQuery(FIELD, query, k, filter, strategy);
  }

  /** The raw vectors that Qalpha's own query reads for ten results, on average. */
  double reads(List<float[]> queries, Query filter, KnnSearchStrategy strategy) throws IOException {
    IndexSearcher searcher = new IndexSearcher(reader());
    long reads = 0;
    for (float[] query : queries) {
      IndexQuery knn =
          encoding == VectorEncoding.BYTE
              ? IndexQuery.of(FIELD, Floats.round(query, false), 10, filter, strategy)
              : IndexQuery.of(FIELD, query, 10, filter, strategy);
      reads += knn.search(searcher).totalHits.value();
    }
    return reads / (double) queries.size();
  }

  /** The codes that Qalpha's own query scans for ten results, on average. */
  double codesScanned(List<float[]> queries, Query filter) throws IOException {
    AtomicLong codes = new AtomicLong();
    SearchMonitor monitor =
        new SearchMonitor() {
          @Override
          public void codesScanned(long count) {
            codes.addAndGet(count);
          }
        };
    for (float[] query : queries) {
      IndexQuery.of(FIELD, query, 10, filter, null)
          .withMonitor(monitor)
          .search(new IndexSearcher(reader()));
    }
    return codes.get() / (double) queries.size();
  }

  List<QalphaSegmentStats> allStats() throws IOException {
    return reader().leaves().stream()
        .flatMap(leaf -> QalphaSegmentStats.of(leaf.reader(), FIELD).stream())
        .toList();
  }

  Model model(int segment) throws IOException {
    CodecReader leaf = (CodecReader) reader().leaves().get(segment).reader();
    return OpenSegment.find(leaf.getVectorReader(), FIELD).orElseThrow().entry().coding().model();
  }

  /** Equal but for the last bits: Lucene adds in another order once its scorer is compiled. */
  record Hit(int id, float score) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Hit that
          && id == that.id
          && Math.abs(score - that.score) <= 8 * Math.ulp(score);
    }

    @Override
    public int hashCode() {
      return id;
    }
  }

  static List<Hit> hits(IndexReader reader, Query query, int count) throws IOException {
    StoredFields fields = reader.storedFields();
    List<Hit> hits = new ArrayList<>();
    for (ScoreDoc hit : new IndexSearcher(reader).search(query, count).scoreDocs) {
      hits.add(new Hit(fields.document(hit.doc).getField(ID).numericValue().intValue(), hit.score));
    }
    return hits;
  }

  List<Hit> search(float[] query, int k) throws IOException {
    return search(query, k, null);
  }

  List<Hit> search(float[] query, int k, Query filter) throws IOException {
    return hits(reader(), knn(query, k, filter, QalphaSearchStrategy.DEFAULT), k);
  }

  /** The live ids that pass, nearest first. */
  List<Integer> nearest(float[] query, int k, IntPredicate passes) {
    double[] closeness =
        vectors.stream()
            .mapToDouble(v -> v == null ? 0 : Vectors.closeness(similarity, query, v))
            .toArray();
    PriorityQueue<Integer> best =
        new PriorityQueue<>(Comparator.comparingDouble(id -> closeness[id]));
    for (int id = 0; id < closeness.length; id++) {
      boolean competes = best.size() < k || closeness[id] >= closeness[best.peek()];
      if (competes && vectors.get(id) != null && !deleted.get(id) && passes.test(id)) {
        best.add(id);
        if (best.size() > k) {
          best.poll();
        }
      }
    }
    return best.stream().sorted(best.comparator().reversed()).toList();
  }

  double recall(List<float[]> queries) throws IOException {
    return recall(queries, null, QalphaSearchStrategy.DEFAULT, 10);
  }

  double recall(List<float[]> queries, IntPredicate passes) throws IOException {
    return recall(queries, passes, QalphaSearchStrategy.DEFAULT, 10);
  }

  /** The lower recall of the stock query and Qalpha's own. */
  double recall(List<float[]> queries, IntPredicate passes, KnnSearchStrategy strategy, int k)
      throws IOException {
    return recall(
        queries,
        passes,
        List.of(
            (query, filter) -> knn(query, k, filter, strategy),
            (query, filter) -> ownKnn(query, k, filter, strategy)));
  }

  double ownRecall(List<float[]> queries, IntPredicate passes, KnnSearchStrategy strategy, int k)
      throws IOException {
    return recall(queries, passes, List.of((query, filter) -> ownKnn(query, k, filter, strategy)));
  }

  /**
   * The lowest recall@10 among kinds of query, in which a tie with the tenth counts. Fails unless
   * all hits are distinct, live, pass the filter and have a sane score, and none is missing.
   */
  private double recall(
      List<float[]> queries, IntPredicate passes, List<BiFunction<float[], Query, Query>> kinds)
      throws IOException {
    IntPredicate allowed = id -> !deleted.get(id) && (passes == null || passes.test(id));
    Query filter = passes == null ? null : filter(passes);
    int[] found = new int[kinds.size()];
    int wanted = 0;
    for (float[] query : queries) {
      List<Integer> truth = nearest(query, 10, allowed);
      double bar = Vectors.closeness(similarity, query, vectors.get(truth.get(truth.size() - 1)));
      for (int kind = 0; kind < found.length; kind++) {
        List<Hit> hits = hits(reader(), kinds.get(kind).apply(query, filter), 10);
        assertThat(hits).hasSameSizeAs(truth).doesNotHaveDuplicates();
        for (Hit hit : hits) {
          assertThat(allowed.test(hit.id())).isTrue();
          assertThat(hit.score()).isFinite().isNotNegative();
          found[kind] += Vectors.closeness(similarity, query, vectors.get(hit.id())) >= bar ? 1 : 0;
        }
      }
      wanted += truth.size();
    }
    return IntStream.of(found).min().orElseThrow() / (double) wanted;
  }

  /** What the one segment reads back, in order of document. */
  List<float[]> readBack() throws IOException {
    KnnVectorValues values =
        encoding == VectorEncoding.BYTE
            ? segment().getByteVectorValues(FIELD)
            : segment().getFloatVectorValues(FIELD);
    List<float[]> read = new ArrayList<>();
    for (int ord = 0; ord < values.size(); ord++) {
      read.add(Floats.read(values, ord).clone());
    }
    return read;
  }

  /** Ends with Lucene's own check of the index. */
  @Override
  public void close() throws IOException {
    try (directory) {
      IOUtils.close(reader, writer);
      try (CheckIndex check = new CheckIndex(directory)) {
        check.setLevel(CheckIndex.Level.MIN_LEVEL_FOR_SLOW_CHECKS);
        check.setThreadCount(1);
        check.setFailFast(true);
        assertThat(check.checkIndex().clean).isTrue();
      }
    }
  }
}
