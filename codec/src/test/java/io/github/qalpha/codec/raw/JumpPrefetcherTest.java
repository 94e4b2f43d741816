package io.github.qalpha.codec.raw;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.codecs.hnsw.DefaultFlatVectorScorer;
import org.apache.lucene.codecs.lucene95.OffHeapFloatVectorValues.DenseOffHeapVectorValues;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IndexInput;
import org.junit.jupiter.api.Test;

class JumpPrefetcherTest {
  private static final int VECTORS = 10_000;
  private static final int BYTES = 1024;

  private final List<Long> fetched = new ArrayList<>();

  private final class OnDisk extends FilterIndexInput {
    OnDisk() {
      super("vectors", null);
    }

    @Override
    public long length() {
      return (long) VECTORS * BYTES;
    }

    @Override
    public IndexInput slice(String description, long offset, long length) {
      return this;
    }

    @Override
    public Optional<Boolean> isLoaded() {
      return Optional.of(false);
    }

    @Override
    public void prefetch(long offset, long length) {
      fetched.add(offset / BYTES);
    }
  }

  @Test
  void onlyVectorsFarFromTheLastAreAskedForSingly() throws IOException {
    JumpPrefetcher prefetcher =
        new JumpPrefetcher(
            new DenseOffHeapVectorValues(
                BYTES / Float.BYTES,
                VECTORS,
                new OnDisk(),
                BYTES,
                DefaultFlatVectorScorer.INSTANCE,
                VectorSimilarityFunction.EUCLIDEAN));
    for (int ordinal : new int[] {0, 1, 9, 5000, 5008, 300, 301}) {
      prefetcher.aboutToRead(ordinal);
    }
    assertThat(fetched).containsExactly(5000L, 300L);
  }
}
