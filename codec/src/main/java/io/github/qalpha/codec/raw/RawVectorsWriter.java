package io.github.qalpha.codec.raw;

import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.VectorSource;
import java.io.Closeable;
import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.codecs.hnsw.FlatFieldVectorsWriter;
import org.apache.lucene.codecs.hnsw.FlatVectorsWriter;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsWriter;
import org.apache.lucene.index.DocsWithFieldSet;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.store.IOContext;

/** Streams a segment's raw vectors into Lucene's flat format, on flush and on merge alike. */
public final class RawVectorsWriter implements Closeable {
  private static final int VECTORS_BETWEEN_ABORT_CHECKS = 1024;

  private final SegmentWriteState state;
  private final List<RawField> fields = new ArrayList<>();
  private final Map<String, Streamed> streams = new HashMap<>();
  private final FlatVectorsWriter flat;
  private boolean closed;

  public RawVectorsWriter(SegmentWriteState state) throws IOException {
    this.state = state;
    this.flat =
        new Lucene99FlatVectorsWriter(
            state,
            RawVectorsReader.SCORER,
            stored -> Objects.requireNonNull(streams.get(stored.name)));
  }

  /** Takes a field's vectors, in order of document. They are not read until {@link #finish}. */
  public void add(RawField field, VectorSource vectors, DocsWithFieldSet documents, Workers workers)
      throws IOException {
    FieldInfo stored = field.type().stored(field.info());
    fields.add(field);
    streams.put(stored.name, new Streamed(stored, field.type(), vectors, documents, workers));
    flat.addField(stored);
  }

  /** Writes the files, and fails unless they then hold as many vectors as each field should. */
  public void finish() throws IOException {
    flat.flush(state.segmentInfo.maxDoc(), null);
    flat.finish();
    close();
    SegmentReadState written =
        new SegmentReadState(
            state.directory,
            state.segmentInfo,
            RawField.stored(fields),
            IOContext.DEFAULT,
            state.segmentSuffix);
    try (RawVectorsReader reader = RawVectorsReader.open(written, fields)) {
      for (RawField field : fields) {
        int stored = reader.storedSize(field.info().name);
        if (stored != field.size()) {
          throw LuceneVersion.lost(field.info().name, field.size(), stored);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      flat.close();
    }
  }

  /** Stands where Lucene expects a full buffer, and makes each vector when it is asked for. */
  private static final class Streamed extends FlatFieldVectorsWriter<Object> {
    private final FieldInfo stored;
    private final RawType type;
    private final VectorSource vectors;
    private final DocsWithFieldSet documents;
    private final Workers workers;
    private boolean finished;

    Streamed(
        FieldInfo stored,
        RawType type,
        VectorSource vectors,
        DocsWithFieldSet documents,
        Workers workers) {
      this.stored = stored;
      this.type = type;
      this.vectors = vectors;
      this.documents = documents;
      this.workers = workers;
    }

    private Object vector(int ord) {
      if (ord % VECTORS_BETWEEN_ABORT_CHECKS == 0) {
        workers.checkAborted();
      }
      if (stored.getVectorEncoding() == VectorEncoding.FLOAT32) {
        return vectors.vector(ord);
      }
      byte[] record = new byte[stored.getVectorDimension()];
      type.encode(vectors.vector(ord), record);
      return record;
    }

    @Override
    public List<Object> getVectors() {
      return new AbstractList<>() {
        @Override
        public Object get(int ord) {
          return vector(ord);
        }

        @Override
        public int size() {
          return vectors.size();
        }
      };
    }

    @Override
    public DocsWithFieldSet getDocsWithFieldSet() {
      return documents;
    }

    @Override
    public void addValue(int document, Object vector) {
      throw new UnsupportedOperationException("the field has all its vectors");
    }

    @Override
    public Object copyValue(Object vector) {
      throw new UnsupportedOperationException("the field has all its vectors");
    }

    @Override
    public void finish() {
      finished = true;
    }

    @Override
    public boolean isFinished() {
      return finished;
    }

    @Override
    public long ramBytesUsed() {
      return 0;
    }
  }
}
