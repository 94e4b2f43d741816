package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NIOFSDirectory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Searches from many threads while the index changes, on real directories. */
class ConcurrentSearchTest {
  private static final List<float[]> DOCUMENTS = Vectors.documents(9000, 32);
  private static final List<float[]> QUERIES = Vectors.queries(32).subList(0, 25);

  @TempDir Path folder;

  /** Without scores: the last bit of Lucene's own changes when its scorer is compiled. */
  private static List<Integer> ids(IndexReader reader, Query query) throws IOException {
    return TrialIndex.hits(reader, query, 10).stream().map(Hit::id).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "auto|true|false",
        "auto|false|true",
        "rvq,m=3,k=16,norm=exact,rescore=off|true|true",
        "imi=8|false|false"
      })
  void everyThreadFindsWhatOneAloneWould(String options, boolean mapped, boolean compound)
      throws Exception {
    IndexWriterConfig config =
        TrialIndex.config(QalphaVectorsFormat.of(options))
            .setMergePolicy(new TieredMergePolicy().setSegmentsPerTier(2))
            .setMergeScheduler(new ConcurrentMergeScheduler())
            .setUseCompoundFile(compound);
    config.getMergePolicy().setNoCFSRatio(compound ? 1 : 0);
    Directory directory = mapped ? new MMapDirectory(folder) : new NIOFSDirectory(folder);
    try (TrialIndex index =
            new TrialIndex(directory, config, COSINE).add(DOCUMENTS.subList(0, 1500));
        ExecutorService pool = Executors.newFixedThreadPool(4)) {
      for (int from = 1500; from < DOCUMENTS.size(); from += 1500) {
        Query filter = index.filter(id -> id % 3 != 0);
        try (DirectoryReader snapshot = DirectoryReader.open(index.writer())) {
          Callable<List<List<Integer>>> searches =
              () -> {
                List<List<Integer>> results = new ArrayList<>();
                for (float[] query : QUERIES) {
                  results.add(ids(snapshot, new KnnFloatVectorQuery(FIELD, query, 10)));
                  results.add(ids(snapshot, new KnnFloatVectorQuery(FIELD, query, 10, filter)));
                }
                return results;
              };
          List<Future<List<List<Integer>>>> concurrent =
              Stream.generate(() -> pool.submit(searches)).limit(8).toList();
          int round = from / 1500;
          index.add(DOCUMENTS.subList(from, from + 1500)).delete(id -> id % 20 == round);
          List<List<List<Integer>>> found = new ArrayList<>();
          for (Future<List<List<Integer>>> results : concurrent) {
            found.add(results.get());
          }
          assertThat(found).containsOnly(searches.call());
        }
      }
    }
  }
}
