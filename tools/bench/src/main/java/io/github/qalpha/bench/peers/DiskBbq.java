package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.LuceneContender;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import io.github.qalpha.harness.TrialWriter;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.elasticsearch.index.codec.vectors.diskbbq.IvfQueryConfigResolver;
import org.elasticsearch.index.codec.vectors.diskbbq.QuantEncoding;
import org.elasticsearch.index.codec.vectors.diskbbq.es95.ES950DiskBBQVectorsFormat;
import org.elasticsearch.index.mapper.vectors.DenseVectorFieldMapper.ElementType;
import org.elasticsearch.search.vectors.DiversifyingChildrenIVFKnnFloatVectorQuery;
import org.elasticsearch.search.vectors.IVFKnnFloatVectorQuery;

/** Elasticsearch's inverted file of 1-bit codes, with a ladder for each number of candidates. */
record DiskBbq(boolean preconditioned) implements LuceneContender {
  /** The most come first: they reach a recall soonest, whose time then cuts the others short. */
  private static final List<Double> CANDIDATES_PER_RESULT =
      List.of(35.0, 22.0, 14.0, 9.0, 6.0, 4.0, 3.0, 2.0, 1.4);

  private static final List<Float> VISIT_PERCENTS =
      List.of(
          0.3f, 0.5f, 0.7f, 1f, 1.3f, 1.6f, 2f, 2.5f, 3f, 3.7f, 4.5f, 5.5f, 6.5f, 8f, 10f, 12f, 14f,
          16f, 18f, 21f, 24f, 28f, 32f, 38f, 45f, 55f, 65f, 80f, 100f);

  @Override
  public String label() {
    return preconditioned ? "diskbbq-preconditioned" : "diskbbq";
  }

  @Override
  public KnnVectorsFormat format() {
    NativeKernels.require();
    return new ES950DiskBBQVectorsFormat(
        QuantEncoding.ONE_BIT_4BIT_QUERY,
        ES950DiskBBQVectorsFormat.DEFAULT_VECTORS_PER_CLUSTER,
        ES950DiskBBQVectorsFormat.DEFAULT_CENTROIDS_PER_PARENT_CLUSTER,
        ElementType.FLOAT,
        false,
        null,
        1,
        preconditioned,
        ES950DiskBBQVectorsFormat.DEFAULT_PRECONDITIONING_BLOCK_DIMENSION);
  }

  @Override
  public List<List<Setting>> ladders(TrialIndex index, Task task) {
    NativeKernels.require();
    return CANDIDATES_PER_RESULT.stream()
        .map(factor -> (int) Math.round(factor * task.k()))
        .map(n -> VISIT_PERCENTS.stream().map(visit -> setting(index, task, n, visit)).toList())
        .toList();
  }

  private Setting setting(TrialIndex index, Task task, int count, float visitPercent) {
    IvfQueryConfigResolver config = IvfQueryConfigResolver.from(false, preconditioned, 1, 1, null);
    String field = TrialWriter.FIELD;
    float share = visitPercent / 100;
    return index.rescored(
        "candidates=" + count + ",visit=" + visitPercent + "%",
        task,
        count,
        (vector, filter) ->
            index.isNested()
                ? new DiversifyingChildrenIVFKnnFloatVectorQuery(
                    field, vector, count, count, filter, index::parents, share, config)
                : new IVFKnnFloatVectorQuery(field, vector, count, count, filter, share, config));
  }
}
