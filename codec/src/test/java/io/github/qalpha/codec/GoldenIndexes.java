package io.github.qalpha.codec;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;

import io.github.qalpha.codec.TrialIndex.Hit;
import io.github.qalpha.core.QalphaOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.IOUtils;

/** What the golden archives hold. Its {@code main} writes a set into a new folder. */
final class GoldenIndexes {
  static final String MODEL = "model.qalpha";
  static final String HITS = "hits.txt";

  static final int DIMENSIONS = 12;

  static final Case EXACT = new Case("exact", "auto", "min=1000", EUCLIDEAN, false);

  /** Between them, every choice that the files can record. */
  static final List<Case> CASES =
      List.of(
          new Case("auto", "auto", "auto", DOT_PRODUCT, false),
          new Case("auto-bytes", "auto,axes=8", "auto", EUCLIDEAN, true),
          new Case("auto-inner-product", "auto", "auto", MAXIMUM_INNER_PRODUCT, false),
          new Case("pq", "pq,m=5,k=32,p=8,rotate=pca", "auto", COSINE, false),
          new Case("pq-paper", "pq,m=4,k=32,p=16,lists=1,train=paper", "auto", EUCLIDEAN, false),
          new Case("opq", "opq,m=4,k=32,p=16", "auto", EUCLIDEAN, false),
          new Case("rvq", "rvq,m=4,k=16,p=16", "prune=16", EUCLIDEAN, false),
          new Case("rvq-paper", "rvq,m=4,k=16,p=16,norm=exact,train=paper", "auto", COSINE, false),
          new Case("multi-index", "rvq,m=4,k=16,p=1,imi=4", "auto", EUCLIDEAN, false),
          new Case("codes-only", "rvq,m=4,k=16,p=16", "raw=off", EUCLIDEAN, false));

  /** Choices that version 1 could not record. */
  static final List<Case> SINCE_VERSION_2 =
      List.of(
          new Case("rvq-shared", "rvq", "auto", EUCLIDEAN, false),
          new Case("int8", "auto", "raw=int8", COSINE, false),
          new Case("bfloat16", "auto", "raw=bfloat16", MAXIMUM_INNER_PRODUCT, false));

  /** The only one with vectors enough to measure the curves of a calibration. */
  static final Case CALIBRATED = new Case("calibrated", "auto", "auto", EUCLIDEAN, false);

  /** Since version 4, and without a given model: a small segment, and one with its own lists. */
  static final List<Case> SELF_TRAINED =
      List.of(
          new Case("own-lists", "auto", "seed=0", COSINE, false),
          new Case("own-wide-lists", "auto", "seed=0,lists=3", EUCLIDEAN, false),
          new Case("own-narrow-blocks", "auto", "seed=0,lists=20", EUCLIDEAN, false),
          new Case("own-lists-copies", "auto", "seed=0,copies=2", MAXIMUM_INNER_PRODUCT, false));

  static List<Case> casesOf(String version) {
    return Stream.of(CASES, SINCE_VERSION_2, List.of(CALIBRATED))
        .limit(Integer.parseInt(version.substring(1)))
        .flatMap(List::stream)
        .toList();
  }

  private GoldenIndexes() {}

  record Case(
      String name,
      String training,
      String storage,
      VectorSimilarityFunction similarity,
      boolean bytes) {
    /**
     * Some documents have no vector. For inner products the lengths vary, and one is an outlier.
     */
    List<float[]> documents() {
      List<float[]> vectors =
          Vectors.map(
              encoded(
                  Vectors.documents(
                      equals(CALIBRATED) || SELF_TRAINED.contains(this) ? 2000 : 300, DIMENSIONS)),
              vector -> vector);
      for (int id = 0; id < vectors.size(); id++) {
        double length = similarity != MAXIMUM_INNER_PRODUCT ? 1 : id == 1 ? 100 : 1 + id % 3;
        vectors.set(id, id % 10 == 0 ? null : Vectors.affine(vectors.get(id), length, 0));
      }
      return vectors;
    }

    private List<float[]> encoded(List<float[]> vectors) {
      return bytes ? Vectors.wholeNumbers(vectors) : vectors;
    }

    TrialIndex open(Path folder, QalphaModel model) throws IOException {
      KnnVectorsFormat format =
          model == null ? QalphaVectorsFormat.of(storage) : QalphaVectorsFormat.of(model, storage);
      TrialIndex index =
          new TrialIndex(FSDirectory.open(folder), TrialIndex.config(format), similarity);
      return bytes ? index.ofBytes() : index;
    }

    /**
     * Scores from the codes and then exact ones, with an effort that no later tuning can change.
     */
    List<Hit> hits(TrialIndex index) throws IOException {
      List<Hit> hits = new ArrayList<>();
      for (String rescore : List.of("off", "100")) {
        QalphaSearchStrategy strategy = QalphaSearchStrategy.of("probes=1000,rescore=" + rescore);
        for (float[] query : encoded(Vectors.queries(DIMENSIONS).subList(0, 5))) {
          hits.addAll(TrialIndex.hits(index.reader(), index.knn(query, 5, null, strategy), 5));
        }
      }
      return hits;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  public static void main(String[] args) throws IOException {
    Path archives = Files.createDirectory(Path.of(args[0]));
    for (Case golden :
        Stream.of(casesOf(archives.getFileName().toString()), SELF_TRAINED, List.of(EXACT))
            .flatMap(List::stream)
            .toList()) {
      Path folder = Files.createTempDirectory("golden");
      write(golden, folder);
      try (ZipOutputStream zip =
          new ZipOutputStream(Files.newOutputStream(archives.resolve(golden.name() + ".zip")))) {
        for (String name : FSDirectory.listAll(folder)) {
          zip.putNextEntry(new ZipEntry(name));
          Files.copy(folder.resolve(name), zip);
        }
      }
      IOUtils.rm(folder);
    }
  }

  private static void write(Case golden, Path folder) throws IOException {
    List<float[]> documents = golden.documents();
    QalphaModel model = null;
    if (!golden.equals(EXACT) && !SELF_TRAINED.contains(golden)) {
      model =
          QalphaModel.train(
              documents.stream().filter(Objects::nonNull).toList(),
              golden.similarity(),
              QalphaOptions.parse(golden.training()));
      model.save(folder.resolve(MODEL));
    }
    try (TrialIndex index = golden.open(folder, model)) {
      index.add(documents.subList(0, 200)).add(documents.subList(200, documents.size()));
      Files.write(
          folder.resolve(HITS),
          golden.hits(index).stream().map(hit -> hit.id() + " " + hit.score()).toList());
    }
    Files.delete(folder.resolve(IndexWriter.WRITE_LOCK_NAME));
  }
}
