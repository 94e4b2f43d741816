package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaHeapPart;
import io.github.qalpha.codec.QalphaSegmentStats;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** An index that {@link TrialWriter} wrote, ready to be searched by one caller at a time. */
public final class TrialIndex implements Closeable {
  private final LuceneContender contender;
  private final boolean nested;
  private final RescoringDirectory directory;
  private final int[] rowOfDocument;
  private final Map<Integer, BitSet> parentsByLeaf = new HashMap<>();
  private IndexSearcher searcher;

  /** Makes the query for one vector. */
  public interface QueryMaker {
    Query query(float[] vector, @Nullable Query filter);
  }

  TrialIndex(LuceneContender contender, Workload workload, Path folder) throws IOException {
    this.contender = contender;
    nested = workload.parents() != null;
    directory = new RescoringDirectory(folder, !nested);
    searcher = open(directory);
    rowOfDocument = new int[reader().maxDoc()];
    NumericDocValues rows = MultiDocValues.getNumericValues(reader(), TrialWriter.ROW);
    while (rows.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
      rowOfDocument[rows.docID()] = (int) rows.longValue();
    }
  }

  private static IndexSearcher open(Directory directory) throws IOException {
    IndexSearcher searcher = new IndexSearcher(DirectoryReader.open(directory));
    searcher.setQueryCache(null);
    return searcher;
  }

  private IndexReader reader() {
    return searcher.getIndexReader();
  }

  /** See {@link LuceneContender#ladders}. */
  public List<List<Setting>> ladders(Task task) {
    return contender.ladders(this, task);
  }

  /** A setting whose query finds candidates in the whole index, which are then rescored once. */
  public Setting rescored(String label, Task task, int candidates, QueryMaker maker) {
    Query filter = filter(task);
    return new Setting(
        label,
        task,
        vector -> {
          ScoreDoc[] found = search(maker.query(vector, filter), candidates);
          ScoreDoc[] best = directory.rescore(reader(), vector, found, task.k());
          return new Hits(rows(best, task), found.length);
        });
  }

  ScoreDoc[] search(Query query, int count) throws IOException {
    return searcher.search(query, count).scoreDocs;
  }

  @Nullable Query filter(Task task) {
    return task.filter().isNone() ? null : new RowQuery(task.filter(), rowOfDocument);
  }

  /** The rows of the hits that reach the task's threshold. */
  int[] rows(ScoreDoc[] hits, Task task) {
    float least = Objects.requireNonNullElse(task.minScore(), Float.NEGATIVE_INFINITY);
    int[] rows = new int[hits.length];
    int count = 0;
    for (; count < hits.length && hits[count].score >= least; count++) {
      rows[count] = rowOfDocument[hits[count].doc];
    }
    return Arrays.copyOf(rows, count);
  }

  public boolean isNested() {
    return nested;
  }

  /** A segment's parent documents, each of which follows its children. */
  public BitSet parents(LeafReaderContext leaf) {
    return parentsByLeaf.computeIfAbsent(
        leaf.ord,
        unused -> {
          FixedBitSet parents = new FixedBitSet(leaf.reader().maxDoc());
          IntStream.range(0, parents.length())
              .filter(document -> rowOfDocument[leaf.docBase + document] == TrialWriter.PARENT)
              .forEach(parents::set);
          return parents;
        });
  }

  public int segments() {
    return reader().leaves().size();
  }

  /** The largest segment's; empty for a peer. */
  public Optional<QalphaSegmentStats> stats() {
    return segmentStats().max(Comparator.comparingInt(QalphaSegmentStats::vectors));
  }

  /** What Qalpha's open segments hold on the heap. */
  public long heapBytes() {
    return QalphaHeapPart.bytes(segmentStats().flatMap(each -> each.heap().stream()).toList());
  }

  private Stream<QalphaSegmentStats> segmentStats() {
    return reader().leaves().stream()
        .flatMap(leaf -> QalphaSegmentStats.of(leaf.reader(), TrialWriter.FIELD).stream());
  }

  /** The files of the vector format: raw vectors, codes, dictionaries and graphs. */
  public List<Path> files() throws IOException {
    return Stream.of(directory.listAll())
        .filter(name -> name.contains("VectorsFormat"))
        .map(directory.getDirectory()::resolve)
        .toList();
  }

  /** Those files that are read only to rescore, and so need not stay in memory. */
  public List<Path> rescoringFiles() throws IOException {
    return contender.searchesRawVectors()
        ? List.of()
        : files().stream().filter(file -> RescoringDirectory.isRaw(file.toString())).toList();
  }

  public long diskBytes() throws IOException {
    return bytes(files());
  }

  /** The bytes of all files but those for rescoring. */
  public long searchBytes() throws IOException {
    return diskBytes() - bytes(rescoringFiles());
  }

  private static long bytes(List<Path> files) {
    return files.stream().mapToLong(file -> file.toFile().length()).sum();
  }

  /** Forgets what searches have taught it, such as that prefetching is needless. */
  void reopen() throws IOException {
    reader().close();
    searcher = open(directory);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader(), directory);
  }
}
