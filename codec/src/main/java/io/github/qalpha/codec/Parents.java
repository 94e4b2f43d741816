package io.github.qalpha.codec;

import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** Parents as a search asks for them. Queries with equal producers stay equal. */
record Parents(BitSetProducer producer) implements IOFunction<LeafReaderContext, @Nullable BitSet> {
  Parents {
    Objects.requireNonNull(producer, "parents");
  }

  @Override
  public @Nullable BitSet apply(LeafReaderContext segment) throws IOException {
    return producer.getBitSet(segment);
  }
}
