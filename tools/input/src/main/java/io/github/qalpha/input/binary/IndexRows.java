package io.github.qalpha.input.binary;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** The vectors of one field of a Lucene index, in document order and without deleted documents. */
public final class IndexRows implements Rows {
  private final FieldInfo field;
  private final Iterator<LeafReaderContext> leaves;
  private KnnVectorValues values = FloatVectorValues.fromFloats(List.of(), 1);
  private KnnVectorValues.DocIndexIterator documents = values.iterator();
  private @Nullable Bits live;

  public IndexRows(DirectoryReader index, Choice choice) throws IOException {
    FieldInfos fields = FieldInfos.getMergedFieldInfos(index);
    List<Candidate<FieldInfo>> candidates = new ArrayList<>();
    for (FieldInfo each : fields) {
      if (each.hasVectorValues()) {
        candidates.add(Candidate.ofDimensions(each.name, each.getVectorDimension(), each));
      }
    }
    field =
        choice.among(
            candidates, "field", "the index has no vector field; commit some vectors first");
    String softDeletes = fields.getSoftDeletesField();
    leaves =
        (softDeletes == null ? index : new SoftDeletesDirectoryReaderWrapper(index, softDeletes))
            .leaves()
            .iterator();
  }

  @Override
  public boolean next() throws IOException {
    while (true) {
      while (documents.docID() != NO_MORE_DOCS && documents.nextDoc() != NO_MORE_DOCS) {
        if (live == null || live.get(documents.docID())) {
          return true;
        }
      }
      if (!leaves.hasNext()) {
        return false;
      }
      LeafReader leaf = leaves.next().reader();
      KnnVectorValues found = IndexFolder.vectors(leaf, field);
      if (found != null) {
        values = found;
        documents = found.iterator();
        live = leaf.getLiveDocs();
      }
    }
  }

  @Override
  public float[] vector() throws IOException {
    return values instanceof FloatVectorValues floats
        ? floats.vectorValue(documents.index()).clone()
        : ElementType.INT8.decode(
            ((ByteVectorValues) values).vectorValue(documents.index()), ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public Optional<String> similarity() {
    return Optional.of(field.getVectorSimilarityFunction().name());
  }
}
