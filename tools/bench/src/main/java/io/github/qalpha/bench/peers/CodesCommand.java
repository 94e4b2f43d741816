package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.Folders;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.codec.QalphaModel;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.harness.CpuClock;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Hits;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialWriter;
import io.github.qalpha.output.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.VectorUtil;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The accuracy of codes alone, through Lucene. */
@Command(name = "codes", description = "Error, recall and size of indexes that keep only codes.")
public final class CodesCommand implements Callable<Integer> {
  private static final int ERROR_SAMPLE = 20_000;

  @Parameters(index = "0", paramLabel = "SET", description = "A folder of TEXMEX files.")
  private Path set = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "OPTIONS",
      description = "Option strings to train with.")
  private List<String> options = List.of();

  @Option(names = "--vectors", description = "Use only the first so many.")
  private int maxVectors = Integer.MAX_VALUE;

  @Mixin private Folders folders = new Folders();

  @Override
  public Integer call() throws IOException {
    DataSet data = DataSet.read(set, maxVectors, DataSet.USUAL_QUERIES);
    Task task = Task.of(data.workload(), 10, Progress.SILENT);
    Table table =
        new Table(
            data.name() + ", codes only",
            "Options",
            "Error",
            "Error on the queries",
            "Recall@10",
            "Whole index, bytes per vector",
            "Training, CPU s");
    for (String text : options) {
      double start = CpuClock.threadSeconds();
      QalphaModel model =
          QalphaModel.train(
              data.base(), VectorSimilarityFunction.EUCLIDEAN, QalphaOptions.parse(text));
      double seconds = CpuClock.threadSeconds() - start;
      try (Directory base = index(model, data.base());
          Directory queries = index(model, data.queries())) {
        table.row(
            text,
            error(base, data.base()),
            error(queries, data.queries()),
            recall(base, task),
            bytes(base) / data.base().size(),
            seconds);
      }
    }
    table.printAndAppendTo(folders.fresh("codes.md"));
    return 0;
  }

  /** One segment, whose documents are the rows in order. */
  private static Directory index(QalphaModel model, List<float[]> vectors) throws IOException {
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
    return directory;
  }

  private static double error(Directory directory, List<float[]> vectors) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      FloatVectorValues decoded =
          reader.leaves().get(0).reader().getFloatVectorValues(TrialWriter.FIELD);
      DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
      for (int row = 0; row < vectors.size(); row += Math.ceilDiv(vectors.size(), ERROR_SAMPLE)) {
        errors.accept(VectorUtil.squareDistance(decoded.vectorValue(row), vectors.get(row)));
      }
      return errors.getAverage();
    }
  }

  private static double recall(Directory directory, Task task) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      IndexSearcher searcher = new IndexSearcher(reader);
      List<Hits> found = new ArrayList<>();
      for (float[] vector : task.queries()) {
        Query query = new KnnFloatVectorQuery(TrialWriter.FIELD, vector, task.k());
        ScoreDoc[] hits = searcher.search(query, task.k()).scoreDocs;
        found.add(new Hits(Arrays.stream(hits).mapToInt(hit -> hit.doc).toArray(), 0));
      }
      return Grade.of(found, task.truth()).recall();
    }
  }

  private static double bytes(Directory directory) throws IOException {
    long bytes = 0;
    for (String name : directory.listAll()) {
      bytes += directory.fileLength(name);
    }
    return (double) bytes;
  }
}
