package io.github.qalpha.elasticsearch.engine;

import io.github.qalpha.elasticsearch.mapping.FieldPlan;
import java.util.concurrent.Executor;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.elasticsearch.index.codec.CodecProvider;
import org.elasticsearch.index.engine.EngineConfig;
import org.elasticsearch.threadpool.ThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * Elasticsearch's codecs, with vector fields written as planned. They keep their names, so segments
 * are read through the stock codec, which finds each field's format by name.
 */
record PlannedCodecs(EngineConfig config, IndexPlans plans) implements CodecProvider {
  @Override
  public Codec codec(String name) {
    Codec codec = config.getCodecProvider().codec(name);
    if (!(codec.knnVectorsFormat() instanceof PerFieldKnnVectorsFormat stockFormats)) {
      return codec;
    }
    KnnVectorsFormat formats =
        new PerFieldKnnVectorsFormat() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            FieldPlan plan = plans.plan(field);
            KnnVectorsFormat format = plan.format();
            return format == null
                ? stockFormats.getKnnVectorsFormatForField(field)
                : new PlannedFormat(
                    field, format, plan.description(), plans.isBfloat16(field), mergePool());
          }
        };
    return new FilterCodec(codec.getName(), codec) {
      @Override
      public KnnVectorsFormat knnVectorsFormat() {
        return formats;
      }
    };
  }

  private @Nullable Executor mergePool() {
    ThreadPool threads = config.getThreadPool();
    return config.getIndexSettings().isIntraMergeParallelismEnabled()
            && threads.info(ThreadPool.Names.MERGE).getMax() > 1
        ? threads.executor(ThreadPool.Names.MERGE)
        : null;
  }

  @Override
  public String[] availableCodecs() {
    return config.getCodecProvider().availableCodecs();
  }
}
