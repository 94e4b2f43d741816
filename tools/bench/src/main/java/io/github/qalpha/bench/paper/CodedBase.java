package io.github.qalpha.bench.paper;

import io.github.qalpha.codec.QalphaKnnFloatVectorQuery;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.codec.QalphaSearchStrategy;
import io.github.qalpha.codec.QalphaSegmentStats;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.CpuClock;
import io.github.qalpha.harness.TrialWriter;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.VectorUtil;

/** One segment of codes alone, under a model of the given options. It is all on the heap. */
final class CodedBase {
  private final Split split;
  private final QalphaModel model;
  private final LeafReader segment;
  private final double learnSeconds;
  private final double indexSeconds;

  /** A search's accuracy, and its CPU seconds for all queries. */
  record Timed(Outcome outcome, double seconds) {}

  CodedBase(Split split, String options) throws IOException {
    this.split = split;
    List<float[]> learn = Split.rows(split.learn());
    double start = CpuClock.threadSeconds();
    model =
        QalphaModel.train(learn, VectorSimilarityFunction.EUCLIDEAN, QalphaOptions.parse(options));
    learnSeconds = CpuClock.threadSecondsSince(start);
    segment = index(split.base());
    indexSeconds = CpuClock.threadSecondsSince(start) - learnSeconds;
  }

  /** Its documents are the vectors in order. */
  private LeafReader index(List<float[]> vectors) throws IOException {
    Directory directory = new ByteBuffersDirectory();
    IndexWriterConfig config =
        TrialWriter.config(QalphaVectorsFormat.of(model, "raw=off"))
            .setMergePolicy(new LogDocMergePolicy());
    try (IndexWriter writer = new IndexWriter(directory, config.setRAMBufferSizeMB(1900))) {
      for (float[] vector : vectors) {
        writer.addDocument(List.of(new KnnFloatVectorField(TrialWriter.FIELD, vector)));
      }
      writer.forceMerge(1);
    }
    return DirectoryReader.open(directory).leaves().getFirst().reader();
  }

  /** Codes, norms and, with lists, the vectors' numbers. */
  double bytesPerVector() {
    QalphaSegmentStats stats = QalphaSegmentStats.of(segment, TrialWriter.FIELD).orElseThrow();
    return (double) stats.codeBytes() / stats.vectors();
  }

  double learnSeconds() {
    return learnSeconds;
  }

  double indexSeconds() {
    return indexSeconds;
  }

  /** Takes the search keys of an option string. */
  Timed search(String keys) throws IOException {
    IndexSearcher searcher = new IndexSearcher(segment);
    QalphaSearchStrategy strategy = QalphaSearchStrategy.of(keys + ",rescore=off");
    int[] ranks = new int[split.nearest().length];
    double start = CpuClock.threadSeconds();
    for (int q = 0; q < ranks.length; q++) {
      float[] vector = split.queries().row(q);
      Query query =
          new QalphaKnnFloatVectorQuery(TrialWriter.FIELD, vector, Outcome.MAX_R, null, strategy);
      ScoreDoc[] hits = searcher.search(query, Outcome.MAX_R).scoreDocs;
      int rank = Stream.of(hits).map(hit -> hit.doc).toList().indexOf(split.nearest()[q]);
      ranks[q] = rank < 0 ? Integer.MAX_VALUE : rank;
    }
    double seconds = CpuClock.threadSecondsSince(start);
    return new Timed(new Outcome(error(), ranks), seconds);
  }

  private double error() throws IOException {
    FloatVectorValues decoded = segment.getFloatVectorValues(TrialWriter.FIELD);
    double sum = 0;
    for (int row = 0; row < decoded.size(); row++) {
      sum += VectorUtil.squareDistance(decoded.vectorValue(row), split.base().get(row));
    }
    return sum / decoded.size();
  }
}
