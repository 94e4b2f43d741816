package io.github.qalpha.cli.eval;

import io.github.qalpha.harness.CodeKind;
import io.github.qalpha.input.Similarity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code qalpha eval} found. The component names, here and in the nested records, are the
 * fields of its JSON: docs/cli.md promises them.
 */
public record Evaluation(
    Input input,
    int k,
    double targetRecall,
    String kernels,
    List<Result> results,
    Recommendation recommendation) {

  /** The data: {@code vectors} of the file's {@code rows} were indexed. */
  public record Input(
      String file,
      long rows,
      int dimensions,
      Similarity similarity,
      int vectors,
      boolean sampled,
      int queries,
      boolean queriesHeldOut,
      boolean similarityGuessed,
      int segments) {
    /** On unit vectors, all similarities rank alike. */
    boolean guessMatters() {
      return similarityGuessed && similarity != Similarity.COSINE;
    }
  }

  /**
   * One format.
   *
   * @param method what Qalpha's options resolved to; null for a peer
   * @param untuned the point of the curve at which those options search; null for a peer
   * @param exactScan whether Qalpha has no codes here, or none that can reach the recall
   * @param codes those of the largest segment; null for a peer
   */
  public record Result(
      String family,
      String name,
      @Nullable String method,
      double searchBytesPerVector,
      double diskBytesPerVector,
      double buildSeconds,
      Point best,
      List<Point> curve,
      @Nullable Point untuned,
      boolean exactScan,
      @Nullable CodeKind codes) {
    static final String QALPHA = "qalpha";
    static final String LUCENE = "lucene";

    boolean isQalpha() {
      return family.equals(QALPHA);
    }

    boolean isDefault() {
      return isQalpha() && name.equals(Candidate.DEFAULT.name());
    }

    boolean isLossy() {
      return name.contains(",raw=");
    }

    /** Whether it searched the codes that its options ask for. */
    boolean isRepresentative() {
      return codes == CodeKind.TRAINED && !exactScan;
    }

    String title() {
      return (isQalpha() ? "Qalpha " : "Lucene ") + name;
    }
  }

  /** One search setting of one format. Only Qalpha counts the codes that it scans. */
  public record Point(
      String setting,
      double recall,
      double queriesPerSecond,
      double rawVectorsRead,
      double codesScanned) {}
}
