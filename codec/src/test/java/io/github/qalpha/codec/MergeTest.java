package io.github.qalpha.codec;

import static io.github.qalpha.codec.TrialIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.model.CodeLayout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.MergeScheduler;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.SoftDeletesRetentionMergePolicy;
import org.apache.lucene.index.SortingCodecReader;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What merges keep, what they train anew, and how they share the machine. */
class MergeTest {
  private static final int DIMENSIONS = 32;
  private static final List<float[]> DOCUMENTS = Vectors.documents(12_000, DIMENSIONS);
  private static final List<float[]> QUERIES = Vectors.queries(DIMENSIONS);

  private static TrialIndex index(KnnVectorsFormat format) throws IOException {
    return new TrialIndex(format, COSINE);
  }

  @EveryMethod
  void dropsTheDeletedAndKeepsTheTarget(String options) throws IOException {
    try (TrialIndex index = TrialIndex.trained(options, COSINE, DOCUMENTS.subList(0, 4000))) {
      index.add(DOCUMENTS.subList(4000, 5000)).delete(id -> id % 10 == 0).merge();
      assertThat(index.stats().vectors()).isEqualTo(4500);
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
    }
  }

  @Test
  void listsGrowWithTheSegmentAndNewOptionsApply() throws IOException {
    try (TrialIndex index = index(new QalphaVectorsFormat()).add(DOCUMENTS.subList(0, 1000))) {
      assertThat(index.add(DOCUMENTS.subList(1000, 1900)).merge().stats().lists()).isEqualTo(1);
      assertThat(index.add(DOCUMENTS.subList(1900, 6000)).merge().stats().lists())
          .isEqualTo(6000 / 64);
      index
          .switchTo(QalphaVectorsFormat.of("rvq,m=2,k=16"))
          .add(DOCUMENTS.subList(6000, 6100))
          .merge();
      assertThat(index.stats().method()).startsWith("rvq,m=2,k=16");
      assertThat(index.stats().reusedCodes()).isZero();
    }
  }

  @Test
  void recallHoldsThroughTwentyGenerations() throws IOException {
    try (TrialIndex index = index(new QalphaVectorsFormat()).add(DOCUMENTS.subList(0, 4000))) {
      for (int generation = 0; generation < 20; generation++) {
        int replaced = 300 * (generation + 1);
        index
            .add(DOCUMENTS.subList(4000 + 400 * generation, 4400 + 400 * generation))
            .delete(id -> id < replaced)
            .merge();
        assertThat(index.stats().vectors()).isEqualTo(4100 + 100 * generation);
      }
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ",train=paper"})
  void moreLayersAreAddedToTheCodesThatAreThere(String style) throws IOException {
    QalphaSearchStrategy codes = QalphaSearchStrategy.DEFAULT.withoutRescoring();
    List<float[]> sample = DOCUMENTS.subList(0, 3000);
    QalphaModel model =
        QalphaModel.train(sample, COSINE, QalphaOptions.parse("rvq,m=3,k=32,lists=1" + style));
    try (TrialIndex index = index(QalphaVectorsFormat.of(model)).add(sample)) {
      List<List<Integer>> before = atoms(index, 3000, 3);
      double recall = index.recall(QUERIES, null, codes, 10);
      index
          .switchTo(QalphaVectorsFormat.of(model.withLayers(6, sample)))
          .add(DOCUMENTS.subList(3000, 3010))
          .merge();
      assertThat(index.stats().method()).startsWith("rvq,m=6");
      assertThat(atoms(index, 3000, 3)).isEqualTo(before);
      assertThat(index.recall(QUERIES, null, codes, 10)).isGreaterThan(recall + 0.1);
    }
  }

  private static List<List<Integer>> atoms(TrialIndex index, int vectors, int layers)
      throws IOException {
    StoredCodes codes =
        OpenSegment.find(((CodecReader) index.segment()).getVectorReader(), FIELD)
            .orElseThrow()
            .codes();
    CodeLayout format = codes.model().codeLayout();
    List<List<Integer>> atoms = new ArrayList<>();
    for (int ord = 0; ord < vectors; ord++) {
      byte[] record = new byte[format.bytes()];
      codes.readCode(codes.slot(ord, 0), record, 0);
      atoms.add(
          IntStream.range(0, layers).mapToObj(layer -> format.atom(record, 0, 1, layer)).toList());
    }
    return atoms;
  }

  @Test
  void otherFormatsMergeIntoOursAndBack() throws IOException {
    List<float[]> all = DOCUMENTS.subList(0, 1600);
    try (TrialIndex index = index(new Lucene99HnswVectorsFormat()).add(all.subList(0, 700))) {
      index.switchTo(new Lucene104HnswScalarQuantizedVectorsFormat()).add(all.subList(700, 1400));
      index.switchTo(new QalphaVectorsFormat()).add(all.subList(1400, 1500)).merge();
      assertThat(index.stats().trained()).isTrue();
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
      index
          .switchTo(new Lucene104HnswScalarQuantizedVectorsFormat())
          .add(all.subList(1500, 1600))
          .merge();
      assertThat(QalphaSegmentStats.of(index.segment(), FIELD)).isEmpty();
      assertThat(index.readBack()).containsExactlyElementsOf(all);
    }
  }

  @Test
  void optionsThatDoNotSuitAFieldCannotFailItsMerge() throws IOException {
    try (TrialIndex index =
        index(new QalphaVectorsFormat())
            .add(DOCUMENTS.subList(0, 900))
            .add(DOCUMENTS.subList(900, 1800))) {
      index.switchTo(QalphaVectorsFormat.of("pq,m=100")).merge();
      assertThat(index.stats().trained()).isTrue();
      assertThat(index.recall(QUERIES)).isGreaterThan(0.93);
    }
  }

  @Test
  void addIndexesTakesWrappedReaders() throws IOException {
    try (TrialIndex source = TrialIndex.trained("auto", COSINE, DOCUMENTS.subList(0, 2000));
        TrialIndex copied = index(new QalphaVectorsFormat());
        TrialIndex wrapped = index(new QalphaVectorsFormat())) {
      copied.writer().addIndexes((CodecReader) source.segment());
      assertThat(copied.stats().vectors()).isEqualTo(2000);
      Sort backwards =
          new Sort(IntField.newSortField(TrialIndex.ID, true, SortedNumericSelector.Type.MIN));
      wrapped
          .writer()
          .addIndexes(SortingCodecReader.wrap((CodecReader) source.segment(), backwards));
      assertThat(wrapped.readBack())
          .containsExactlyElementsOf(DOCUMENTS.subList(0, 2000).reversed());
      for (TrialIndex target : List.of(copied, wrapped)) {
        assertThat(target.search(DOCUMENTS.get(77), 1)).extracting(Hit::id).containsExactly(77);
      }
    }
  }

  @Test
  void softDeletedDocumentsAreHiddenButKept() throws IOException {
    IndexWriterConfig config =
        TrialIndex.config(new QalphaVectorsFormat()).setSoftDeletesField("gone");
    config.setMergePolicy(
        new SoftDeletesRetentionMergePolicy(
            "gone", () -> MatchAllDocsQuery.INSTANCE, config.getMergePolicy()));
    try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, COSINE)) {
      index.add(DOCUMENTS.subList(0, 1500)).add(DOCUMENTS.subList(1500, 3000));
      DirectoryReader before = index.reader();
      for (int doc = 0; doc < 3000; doc += 2) {
        assertThat(
                index.writer().tryUpdateDocValue(before, doc, new NumericDocValuesField("gone", 1)))
            .isPositive();
      }
      assertThat(index.merge().stats().vectors()).isEqualTo(3000);
      for (float[] query : QUERIES) {
        assertThat(index.search(query, 10)).hasSize(10).allMatch(hit -> hit.id() % 2 == 1);
      }
    }
  }

  @Test
  void theIntraMergeExecutorSharesTheWorkAndChangesNoCode() throws IOException {
    Set<Thread> helpers = ConcurrentHashMap.newKeySet();
    try (ExecutorService pool = Executors.newFixedThreadPool(3)) {
      MergeScheduler parallel =
          new SerialMergeScheduler() {
            @Override
            public Executor getIntraMergeExecutor(MergePolicy.OneMerge merge) {
              return task ->
                  pool.execute(
                      () -> {
                        helpers.add(Thread.currentThread());
                        task.run();
                      });
            }
          };
      List<List<List<Integer>>> codes = new ArrayList<>();
      for (MergeScheduler scheduler : List.of(parallel, new SerialMergeScheduler())) {
        IndexWriterConfig config =
            TrialIndex.config(QalphaVectorsFormat.of("rvq,m=4,k=32,min=3000"))
                .setMergeScheduler(scheduler);
        try (TrialIndex index = new TrialIndex(new ByteBuffersDirectory(), config, COSINE)) {
          codes.add(
              atoms(
                  index.add(DOCUMENTS.subList(0, 2000)).add(DOCUMENTS.subList(2000, 4000)).merge(),
                  4000,
                  4));
        }
      }
      assertThat(helpers).hasSize(3);
      assertThat(codes.get(0)).isEqualTo(codes.get(1));
    }
  }
}
