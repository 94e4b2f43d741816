package io.github.qalpha.cli.eval;

import java.util.List;
import java.util.function.Function;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.search.Query;

/** A format to measure, with the ways to search it. */
public interface Contender {
  /** The word that selects it on the command line: Qalpha's options, or a peer's name. */
  String label();

  KnnVectorsFormat format();

  /** Whether a search reads raw floats for every vector it visits, not just to rescore a few. */
  boolean searchesRawVectors();

  /** From cheap to thorough. */
  List<Setting> settings(int k, double targetRecall);

  /**
   * One way to search.
   *
   * @param query turns a query vector into the Lucene query
   * @param plotOnly true if it must not be chosen, however well it does here
   */
  record Setting(String label, Function<float[], Query> query, boolean plotOnly) {}
}
