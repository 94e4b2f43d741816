package io.github.qalpha.elasticsearch.search;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.elasticsearch.common.io.stream.BytesStreamOutput;
import org.elasticsearch.common.io.stream.NamedWriteable;
import org.elasticsearch.common.io.stream.NamedWriteableAwareStreamInput;
import org.elasticsearch.common.io.stream.NamedWriteableRegistry;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.search.vectors.KnnVectorQueryBuilder;

/**
 * Copies parts of a request with a {@link ShardKnnQueryBuilder} for each kNN query in them. It
 * copies through the wire format, the only way into every kind of compound query. The copies have
 * the same wire format, so nothing of the plugin's can reach another node.
 */
record KnnReplacer(NamedWriteableRegistry registry, ShardSearchScope scope) {
  /** Empty if there is no kNN query in it. */
  Optional<QueryBuilder> query(QueryBuilder query) {
    // The usual requests need no copy.
    if (query instanceof KnnVectorQueryBuilder knn) {
      return Optional.of(new ShardKnnQueryBuilder(knn, scope));
    }
    try (Output out = new Output()) {
      out.writeNamedWriteable(query);
      return out.hasKnnQuery
          ? Optional.of(new Input(out, this).readNamedWriteable(QueryBuilder.class))
          : Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Output extends BytesStreamOutput {
    private boolean hasKnnQuery;

    @Override
    public void writeNamedWriteable(NamedWriteable value) throws IOException {
      hasKnnQuery |= value.getWriteableName().equals(KnnVectorQueryBuilder.NAME);
      super.writeNamedWriteable(value);
    }
  }

  private static final class Input extends NamedWriteableAwareStreamInput {
    private final ShardSearchScope scope;

    Input(Output written, KnnReplacer replacer) throws IOException {
      super(written.bytes().streamInput(), replacer.registry());
      this.scope = replacer.scope();
    }

    @Override
    public <C extends NamedWriteable> C readNamedWriteable(Class<C> category, String name)
        throws IOException {
      C value = super.readNamedWriteable(category, name);
      return value instanceof KnnVectorQueryBuilder knn
          ? category.cast(new ShardKnnQueryBuilder(knn, scope))
          : value;
    }

    /** The inherited method does not read through the one above. */
    @Override
    public <C extends NamedWriteable> List<C> readNamedWriteableCollectionAsList(Class<C> category)
        throws IOException {
      return readCollectionAsList(in -> in.readNamedWriteable(category));
    }
  }
}
