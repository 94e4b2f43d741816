package io.github.qalpha.harness;

import java.io.IOException;
import java.util.List;

/**
 * What a setting finds, and its mean work for a query. Unlike times, these repeat exactly.
 *
 * @param recall the share of all the queries' true neighbours that were found
 */
public record Grade(double recall, double rawVectorsRead, double codesScanned) {
  public static Grade of(Setting setting) throws IOException {
    return of(setting.hitsOfFirst(setting.task().queries().size()), setting.task().truth());
  }

  /** Grades the hits of the first queries. */
  public static Grade of(List<Hits> hits, ExactNeighbours truth) {
    double found = 0;
    double wanted = 0;
    for (int query = 0; query < hits.size(); query++) {
      found += truth.found(query, hits.get(query).rows());
      wanted += truth.rows().get(query).length;
    }
    return new Grade(
        wanted == 0 ? 1 : found / wanted,
        hits.stream().mapToLong(Hits::rawVectorsRead).average().orElseThrow(),
        hits.stream().mapToLong(Hits::codesScanned).average().orElseThrow());
  }
}
