package io.github.qalpha.codec.raw;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IndexInput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefetcherTest {
  private final List<Long> fetched = new ArrayList<>();
  private int looks;
  private long nanos;

  /** Vectors of one byte, of which some are on disk. */
  private final class Mapping extends FilterIndexInput {
    private final IntPredicate onDisk;
    private final long start;

    Mapping(IntPredicate onDisk, long start) {
      super("vectors", null);
      this.onDisk = onDisk;
      this.start = start;
    }

    @Override
    public IndexInput slice(String description, long offset, long length) {
      return new Mapping(onDisk, offset);
    }

    @Override
    public Optional<Boolean> isLoaded() {
      looks++;
      return Optional.of(!onDisk.test((int) start));
    }

    @Override
    public void prefetch(long offset, long length) {
      fetched.add(offset);
    }
  }

  private void read(IntPredicate onDisk, long nanosBetweenBatches) throws IOException {
    Prefetcher prefetcher = new Prefetcher(() -> nanos);
    for (int first = 0; first < 20_000; first += 20) {
      nanos += nanosBetweenBatches;
      prefetcher.prefetch(
          new Mapping(onDisk, 0),
          () -> new Mapping(onDisk, 0),
          1,
          IntStream.range(first, first + 20).toArray(),
          20);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.3, 0.1})
  void everyMissIsFetchedAndNoHit(double missing) throws IOException {
    IntPredicate onDisk = ordinal -> new SplittableRandom(ordinal).nextDouble() < missing;
    read(onDisk, 100_000);
    assertThat(fetched)
        .isEqualTo(IntStream.range(0, 20_000).filter(onDisk).asLongStream().boxed().toList());
  }

  @Test
  void vectorsInMemoryAreSeldomLookedAtUntilSomeLeaveIt() throws IOException {
    read(ordinal -> ordinal >= 18_000, 100_000);
    assertThat(looks - fetched.size()).isLessThan(400);
    assertThat(fetched).hasSizeGreaterThanOrEqualTo(1800);
  }

  @Test
  void theFirstQueryAfterAnEvictionFetchesAllItsVectors() throws IOException {
    read(ordinal -> ordinal >= 19_000, 1_000_000);
    assertThat(fetched).hasSize(1000);
  }
}
