package io.github.qalpha.harness;

import io.github.qalpha.codec.QalphaHeapPart;
import io.github.qalpha.codec.QalphaSegmentStats;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * An index that {@link TrialWriter} wrote, opened as one with its raw vectors on disk should be.
 */
public final class TrialIndex implements OpenIndex {
  private final LuceneContender contender;
  private final Path folder;
  private final RescoringDirectory directory;
  private final int[] rowOfDocument;
  private DirectoryReader reader;

  /** Makes the query for one vector. */
  public interface QueryMaker {
    Query query(float[] vector, @Nullable Query filter);
  }

  /** Makes a query that reports the raw vectors it reads. */
  interface CountingQueryMaker {
    Query query(float[] vector, @Nullable Query filter, ReadCounter reads);
  }

  TrialIndex(LuceneContender contender, Path folder) throws IOException {
    this.contender = contender;
    this.folder = folder;
    directory = new RescoringDirectory(folder);
    reader = DirectoryReader.open(directory);
    rowOfDocument = new int[reader.maxDoc()];
    NumericDocValues rows = MultiDocValues.getNumericValues(reader, TrialWriter.ROW);
    while (rows.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
      rowOfDocument[rows.docID()] = (int) rows.longValue();
    }
  }

  @Override
  public List<List<Setting>> ladders(Task task) {
    return contender.ladders(this, task);
  }

  /** A setting whose query gives exact scores itself. */
  Setting exact(String label, Task task, CountingQueryMaker maker) {
    Supplier<IndexSearcher> searcher = new CurrentSearcher(task);
    Query filter = filter(task);
    return new Setting(
        label,
        task,
        vector -> {
          ReadCounter reads = new ReadCounter();
          TopDocs top = searcher.get().search(maker.query(vector, filter, reads), task.k());
          return new Hits(rows(top), reads.total());
        });
  }

  /** A setting whose query finds candidates in the whole index, which are then rescored once. */
  public Setting rescored(String label, Task task, int candidates, QueryMaker maker) {
    Supplier<IndexSearcher> searcher = new CurrentSearcher(task);
    Query filter = filter(task);
    return new Setting(
        label,
        task,
        vector -> {
          ScoreDoc[] found =
              searcher.get().search(maker.query(vector, filter), candidates).scoreDocs;
          return new Hits(rows(directory.rescore(reader, vector, found, task.k())), found.length);
        });
  }

  /** Scores every raw vector that passes. */
  public Setting exactScan(Task task) {
    Supplier<IndexSearcher> searcher = new CurrentSearcher(task);
    Query filter = Objects.requireNonNullElse(filter(task), MatchAllDocsQuery.INSTANCE);
    return new Setting(
        "every vector that passes",
        task,
        vector -> {
          List<ScoreDoc> passing = new ArrayList<>();
          Weight weight = filter.createWeight(searcher.get(), ScoreMode.COMPLETE_NO_SCORES, 1);
          for (LeafReaderContext leaf : reader.leaves()) {
            DocIdSetIterator documents = weight.scorer(leaf).iterator();
            while (documents.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
              passing.add(new ScoreDoc(leaf.docBase + documents.docID(), 0));
            }
          }
          TopDocs best =
              directory.rescore(reader, vector, passing.toArray(ScoreDoc[]::new), task.k());
          return new Hits(rows(best), passing.size());
        });
  }

  private @Nullable Query filter(Task task) {
    return task.filter().isNone() ? null : new RowQuery(task.filter(), rowOfDocument);
  }

  /** As {@link #searchBytes}, but with one copy of each model, as a reader holds them. */
  @Override
  public long ramBytes() throws IOException {
    List<QalphaSegmentStats> segments =
        reader.leaves().stream()
            .flatMap(leaf -> QalphaSegmentStats.of(leaf.reader(), TrialWriter.FIELD).stream())
            .toList();
    return searchBytes()
        - segments.stream().mapToLong(QalphaSegmentStats::dictionaryBytes).sum()
        + QalphaHeapPart.bytes(segments.stream().flatMap(each -> each.heap().stream()).toList());
  }

  private int[] rows(TopDocs top) {
    int[] rows = new int[top.scoreDocs.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = rowOfDocument[top.scoreDocs[i].doc];
    }
    return rows;
  }

  @Override
  public int segments() {
    return reader.leaves().size();
  }

  /** The largest segment's; empty for a peer. */
  public Optional<QalphaSegmentStats> stats() {
    return reader.leaves().stream()
        .map(LeafReaderContext::reader)
        .max(Comparator.comparingInt(LeafReader::maxDoc))
        .flatMap(largest -> QalphaSegmentStats.of(largest, TrialWriter.FIELD));
  }

  @Override
  public List<Path> files() throws IOException {
    return Stream.of(directory.listAll())
        .filter(name -> name.contains("VectorsFormat"))
        .map(folder::resolve)
        .toList();
  }

  @Override
  public List<Path> rescoringFiles() throws IOException {
    return contender.searchesRawVectors()
        ? List.of()
        : files().stream().filter(file -> RescoringDirectory.isRaw(file.toString())).toList();
  }

  @Override
  public void reopen() throws IOException {
    reader.close();
    reader = DirectoryReader.open(directory);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, directory);
  }

  /** One searcher for all of a setting's queries, until the index is reopened. */
  private final class CurrentSearcher implements Supplier<IndexSearcher> {
    private final Task task;
    private @Nullable IndexSearcher searcher;

    CurrentSearcher(Task task) {
      this.task = task;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public IndexSearcher get() {
      if (searcher == null || searcher.getIndexReader() != reader) {
        searcher = new IndexSearcher(reader, task.executor());
        searcher.setQueryCache(null);
      }
      return searcher;
    }
  }
}
