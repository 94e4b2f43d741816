package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.DataSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** A vectors format, written by an {@link IndexWriter} and read by an {@link IndexSearcher}. */
record LuceneContender(String name, Supplier<KnnVectorsFormat> format, List<List<Knob>> knobs)
    implements Contender {
  static final String FIELD = "vector";
  private static final String ROW = "row";
  private static final String PASSES = "passes";

  /** A search setting, as the query that applies it. */
  record Knob(String label, QueryMaker maker) {}

  /** Makes the query for one vector. */
  interface QueryMaker {
    Query query(float[] vector, @Nullable Query filter);
  }

  static IndexWriterConfig config(KnnVectorsFormat format) {
    KnnVectorsFormat uncapped = new AnyDimensions(format);
    IndexWriterConfig config = new IndexWriterConfig();
    config.setCodec(
        new Lucene104Codec() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return uncapped;
          }
        });
    config.setMergeScheduler(new SerialMergeScheduler());
    // Separate files, so that the vector files can be told from the rest.
    config.setUseCompoundFile(false);
    config.getMergePolicy().setNoCFSRatio(0);
    return config;
  }

  static void add(IndexWriter writer, DataSet data, int from, int to) throws IOException {
    VectorSimilarityFunction similarity = data.similarity();
    for (int row = from; row < to; row++) {
      Document document = new Document();
      document.add(new KnnFloatVectorField(FIELD, data.base().get(row), similarity));
      document.add(new NumericDocValuesField(ROW, row));
      for (RowFilter filter : RowFilter.SELECTIVE) {
        if (filter.passes(row)) {
          document.add(new StringField(PASSES, filter.term(), Field.Store.NO));
        }
      }
      writer.addDocument(document);
    }
  }

  @Override
  public void build(DataSet data, Path folder, boolean live) throws IOException {
    IndexWriterConfig config = config(format.get());
    if (!live) {
      // One flush is the cheapest way to one segment, for a graph most of all.
      config.setRAMBufferSizeMB(1900);
    }
    try (Directory directory = new MMapDirectory(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      add(writer, data, 0, data.base().size());
      if (!live) {
        writer.forceMerge(1);
      }
    }
  }

  @Override
  public long vectorBytes(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().contains("VectorsFormat"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  @Override
  public Index open(DataSet data, Path folder) throws IOException {
    Directory directory = new MMapDirectory(folder);
    DirectoryReader reader = DirectoryReader.open(directory);
    IndexSearcher searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
    return new Index() {
      @Override
      public List<List<Setting>> ladders() {
        return knobs.stream()
            .map(ladder -> ladder.stream().map(knob -> setting(searcher, knob)).toList())
            .toList();
      }

      @Override
      public int row(int hit) throws IOException {
        NumericDocValues rows = MultiDocValues.getNumericValues(reader, ROW);
        rows.advanceExact(hit);
        return (int) rows.longValue();
      }

      @Override
      public void close() throws IOException {
        IOUtils.close(reader, directory);
      }
    };
  }

  private static Setting setting(IndexSearcher searcher, Knob knob) {
    return new Setting(
        knob.label(),
        (vector, filter) -> {
          Query passing =
              filter.equals(RowFilter.NONE) ? null : new TermQuery(new Term(PASSES, filter.term()));
          ScoreDoc[] top = searcher.search(knob.maker().query(vector, passing), K).scoreDocs;
          int[] hits = new int[top.length];
          for (int i = 0; i < hits.length; i++) {
            hits[i] = top[i].doc;
          }
          return hits;
        });
  }
}
