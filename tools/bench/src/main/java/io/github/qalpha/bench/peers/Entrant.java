package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.Contender;
import io.github.qalpha.harness.Grade;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.PageCache;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Sweep;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;

/** A contender's index of one data set, kept in a folder with what is known about it. */
final class Entrant implements Closeable {
  static final double TARGET = 0.95;

  private static final String BUILD_SECONDS = "build-cpu-seconds";
  private static final double QUICK_BUILD_SECONDS = 10;

  private final Contender contender;
  private final Layout layout;
  private final int vectors;
  private final Notes notes;
  private final OpenIndex index;
  private final Map<String, Sweep> sweeps = new HashMap<>();

  /** Opens the index that an earlier run finished, or else builds one. */
  Entrant(Contender contender, Workload workload, Layout layout, Path folder) throws IOException {
    this.contender = contender;
    this.layout = layout;
    vectors = workload.base().size();
    notes = new Notes(folder.resolve("notes.properties"));
    Path files = folder.resolve("index");
    // The note is written last, so it also marks the index as whole.
    notes.keptOr(BUILD_SECONDS, () -> Double.toString(build(workload, files)));
    index = contender.open(workload, files);
    PageCache.load(index.files());
  }

  /** A quick build is done twice, since the compiler can slow the first by much. */
  private double build(Workload workload, Path files) throws IOException {
    System.err.println("Building " + contender.label() + ", layout " + layout);
    contender.warmUp(workload, Progress.SILENT);
    double seconds = buildOnce(workload, files);
    return seconds < QUICK_BUILD_SECONDS ? Math.min(seconds, buildOnce(workload, files)) : seconds;
  }

  private double buildOnce(Workload workload, Path files) throws IOException {
    IOUtils.rm(files);
    return contender.build(workload, layout, Files.createDirectories(files), Progress.SILENT);
  }

  String label() {
    return contender.label();
  }

  /** The name in tables and plots. */
  String title() {
    return label()
        .replace("qalpha", "Qalpha")
        .replace("diskbbq", "DiskBBQ")
        .replace("-preconditioned", ", preconditioned")
        .replace("jvector-pq", "JVector, PQ")
        .replaceFirst("hnsw-(\\d)bit", "$1-bit HNSW")
        .replace("hnsw", "Float HNSW");
  }

  OpenIndex index() {
    return index;
  }

  /** Such as "10", or "7, as merged". */
  String segments() {
    return index.segments() + (layout.equals(Layout.DEFAULT) ? ", as merged" : "");
  }

  double buildSeconds() {
    return Double.parseDouble(notes.get(BUILD_SECONDS).orElseThrow());
  }

  double bytesPerVector() throws IOException {
    return (double) index.searchBytes() / vectors;
  }

  double ramPerVector() throws IOException {
    return (double) index.ramBytes() / vectors;
  }

  /** The fastest setting that reaches the target, or the one of most recall if none does. */
  Setting best(Task task) throws IOException {
    List<List<Setting>> ladders = index.ladders(task);
    String label = remembered(key(task) + " best", () -> sweep(task).best(ladders).label());
    return ladders.stream()
        .flatMap(List::stream)
        .filter(setting -> setting.label().equals(label))
        .findFirst()
        .orElseThrow(
            () -> new IOException(label() + " no longer has " + label + "; --rebuild " + label()));
  }

  Grade grade(Setting setting) throws IOException {
    String text =
        remembered(
            key(setting.task()) + " " + setting.label(),
            () -> {
              Grade grade = sweep(setting.task()).grade(setting);
              return grade.recall() + " " + grade.poorShare() + " " + grade.rawVectorsRead();
            });
    double[] figures = Stream.of(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    return new Grade(figures[0], figures[1], figures[2]);
  }

  /** Nothing is kept of Qalpha's searches, which may have changed since its index was written. */
  private String remembered(String key, IOSupplier<String> finder) throws IOException {
    return contender instanceof QalphaContender ? finder.get() : notes.keptOr(key, finder);
  }

  private Sweep sweep(Task task) {
    return sweeps.computeIfAbsent(key(task), key -> new Sweep(TARGET));
  }

  private static String key(Task task) {
    return key(task.queries(), task.k(), task.filter());
  }

  static String key(List<float[]> queries, int k, RowFilter filter) {
    return Notes.fingerprint(queries) + "-k" + k + "-" + filter;
  }

  @Override
  public void close() throws IOException {
    index.close();
  }
}
