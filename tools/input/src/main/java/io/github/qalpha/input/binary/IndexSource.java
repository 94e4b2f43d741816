package io.github.qalpha.input.binary;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Fault;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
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
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** The vectors of one field of a Lucene index, in document order and without deleted documents. */
public final class IndexSource implements Source {
  private final IndexFolder folder;
  private final DirectoryReader reader;
  private final FieldInfo field;
  private final long rows;

  public static Source open(Path path, Choice choice) throws IOException {
    IndexFolder folder = IndexFolder.open(path);
    try {
      return new IndexSource(folder, choice);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeWhileHandlingException(folder);
      throw e;
    }
  }

  private IndexSource(IndexFolder folder, Choice choice) throws IOException {
    this.folder = folder;
    FieldInfos fields = FieldInfos.getMergedFieldInfos(folder.reader());
    String softDeletes = fields.getSoftDeletesField();
    reader =
        softDeletes == null
            ? folder.reader()
            : new SoftDeletesDirectoryReaderWrapper(folder.reader(), softDeletes);
    List<Candidate<FieldInfo>> candidates = new ArrayList<>();
    for (FieldInfo each : fields) {
      if (each.hasVectorValues()) {
        candidates.add(Candidate.ofDimensions(each.name, each.getVectorDimension(), each));
      }
    }
    field =
        choice
            .among(candidates, "field", "the index has no vector field; commit some vectors first")
            .value();
    long count = 0;
    for (Cursor cursor = new Cursor(); cursor.next(); ) {
      count++;
    }
    rows = count;
    Limits.checkShape(rows, dimensions());
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public int dimensions() {
    return field.getVectorDimension();
  }

  @Override
  public Optional<String> similarity() {
    return Optional.of(field.getVectorSimilarityFunction().name());
  }

  @Override
  public void visit(long first, Visitor visitor) throws IOException {
    Cursor cursor = new Cursor();
    for (long row = 0, wanted = first; wanted < rows && cursor.next(); row++) {
      try {
        if (row == wanted) {
          wanted = visitor.accept(row, cursor.vector());
        }
      } catch (Fault fault) {
        throw fault.at(row);
      }
    }
  }

  @Override
  public void close() throws IOException {
    folder.close();
  }

  /** The live vectors of one segment. */
  private record Segment(
      KnnVectorValues values, KnnVectorValues.DocIndexIterator documents, @Nullable Bits live) {
    boolean next() throws IOException {
      while (documents.nextDoc() != NO_MORE_DOCS) {
        if (live == null || live.get(documents.docID())) {
          return true;
        }
      }
      return false;
    }

    float[] vector() throws IOException {
      if (values instanceof FloatVectorValues floats) {
        return floats.vectorValue(documents.index()).clone();
      }
      byte[] bytes = ((ByteVectorValues) values).vectorValue(documents.index());
      float[] vector = new float[bytes.length];
      for (int d = 0; d < vector.length; d++) {
        vector[d] = bytes[d];
      }
      return vector;
    }
  }

  /** The live vectors of all segments. */
  private final class Cursor {
    private final Iterator<LeafReaderContext> leaves = reader.leaves().iterator();
    private @Nullable Segment segment;

    boolean next() throws Fault {
      try {
        while (segment == null || !segment.next()) {
          if (!leaves.hasNext()) {
            return false;
          }
          LeafReader leaf = leaves.next().reader();
          KnnVectorValues values =
              field.getVectorEncoding() == VectorEncoding.BYTE
                  ? leaf.getByteVectorValues(field.name)
                  : leaf.getFloatVectorValues(field.name);
          segment =
              values == null ? null : new Segment(values, values.iterator(), leaf.getLiveDocs());
        }
        return true;
      } catch (IOException e) {
        throw IndexFolder.explain(e);
      }
    }

    float[] vector() throws Fault {
      try {
        return Objects.requireNonNull(segment).vector();
      } catch (IOException e) {
        throw IndexFolder.explain(e);
      }
    }
  }
}
