package io.github.qalpha.codec;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Converts a stock index and prints what happens, with only what every Lucene 10 offers. */
final class LuceneTrial {
  private static final String FIELD = "v";

  private LuceneTrial() {}

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    try (Directory directory = FSDirectory.open(folder)) {
      try (IndexWriter writer = new IndexWriter(directory, config())) {
        for (int id = 0; id < 200; id++) {
          add(writer, id);
          if (id == 99) {
            writer.commit();
          }
        }
      }
      try (IndexWriter writer = new IndexWriter(directory, config().setCodec(qalpha()))) {
        attempt("add", () -> add(writer, 200));
        System.out.println(writer.isOpen() ? "the writer is open" : "the writer is closed");
        attempt("merge", () -> writer.forceMerge(1));
      }
      describe(directory);
    }
    printAdvice(folder);
  }

  private static IndexWriterConfig config() {
    IndexWriterConfig config =
        new IndexWriterConfig().setMergeScheduler(new SerialMergeScheduler());
    config.getMergePolicy().setNoCFSRatio(0);
    return config;
  }

  private static Codec qalpha() {
    KnnVectorsFormat format = QalphaVectorsFormat.of("min=1,raw=bfloat16");
    return new FilterCodec(Codec.getDefault().getName(), Codec.getDefault()) {
      @Override
      public KnnVectorsFormat knnVectorsFormat() {
        return new PerFieldKnnVectorsFormat() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return format;
          }
        };
      }
    };
  }

  private static float[] vector(int id) {
    return new float[] {id % 16, id >> 4};
  }

  private static void add(IndexWriter writer, int id) throws IOException {
    writer.addDocument(List.of(new KnnFloatVectorField(FIELD, vector(id))));
  }

  private static void attempt(String step, Step action) throws IOException {
    try {
      action.run();
      System.out.println(step + ": done");
    } catch (IllegalStateException refusal) {
      System.out.println(step + ": " + refusal.getMessage());
    }
  }

  interface Step {
    void run() throws IOException;
  }

  private static void describe(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      int vectors = 0;
      for (LeafReaderContext leaf : reader.leaves()) {
        vectors += leaf.reader().getFloatVectorValues(FIELD).size();
      }
      System.out.println("vectors: " + vectors + " in " + reader.leaves().size() + " segments");
    }
    System.out.println(
        "files of Qalpha: "
            + Arrays.stream(directory.listAll()).filter(name -> name.contains("Qalpha")).count());
  }

  private static void printAdvice(Path folder) throws IOException {
    try (AdviceRecorder directory = new AdviceRecorder(FSDirectory.open(folder));
        DirectoryReader reader = DirectoryReader.open(directory)) {
      if (reader.leaves().size() > 1) {
        return;
      }
      Step search =
          () -> {
            float score =
                new IndexSearcher(reader)
                    .search(new KnnFloatVectorQuery(FIELD, vector(7), 1), 1)
                    .scoreDocs[0]
                    .score;
            System.out.println("best score: " + score);
          };
      System.out.println("searches read at: " + directory.adviceDuring(search));
      KnnVectorsReader merging =
          ((CodecReader) reader.leaves().get(0).reader()).getVectorReader().getMergeInstance();
      System.out.println(
          "a merge reads at: "
              + directory.adviceDuring(() -> merging.getFloatVectorValues(FIELD).vectorValue(0)));
      System.out.println("searches during it read at: " + directory.adviceDuring(search));
    }
  }
}
