package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntryFormat;
import io.github.qalpha.codec.segment.SegmentFiles;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.hnsw.FlatFieldVectorsWriter;
import org.apache.lucene.codecs.hnsw.FlatVectorsWriter;
import org.apache.lucene.codecs.lucene95.OrdToDocDISIReaderConfiguration;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersIndexOutput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes the vectors of one segment, on flush or on merge. */
public final class QalphaVectorsWriter extends KnnVectorsWriter {
  private static final int DOCUMENT_MAP_BLOCK_SHIFT = 16;

  private final SegmentWriteState state;
  private final Configuration configuration;
  private final FlatVectorsWriter raw;
  private final IndexOutput meta;
  private final IndexOutput codes;
  private final List<FieldBuffer<?>> buffers = new ArrayList<>();
  private final List<Pending> pending = new ArrayList<>();

  /** A trained field, whose entry is written once it has been calibrated. */
  private record Pending(FieldInfo field, Written written, byte[] documents, Workers workers) {}

  public QalphaVectorsWriter(SegmentWriteState state, Configuration configuration)
      throws IOException {
    this.state = state;
    this.configuration = configuration;
    List<Closeable> opened = new ArrayList<>();
    try {
      raw = SegmentFiles.RAW.fieldsWriter(state);
      opened.add(raw);
      meta = SegmentFiles.META.create(state);
      opened.add(meta);
      codes = SegmentFiles.CODES.create(state);
      opened.add(codes);
      SegmentFiles.META.writeHeader(meta, state);
      SegmentFiles.CODES.writeHeader(codes, state);
    } catch (Throwable failure) {
      IOUtils.closeWhileHandlingException(opened);
      throw failure;
    }
  }

  @Override
  public KnnFieldVectorsWriter<?> addField(FieldInfo field) throws IOException {
    FlatFieldVectorsWriter<?> vectors =
        configuration.codesOnly() ? UnsavedVectors.of(field) : raw.addField(field);
    FieldBuffer<?> buffer = new FieldBuffer<>(field, configuration, vectors);
    buffers.add(buffer);
    return buffer;
  }

  @Override
  public void flush(int maxDoc, Sorter.@Nullable DocMap sortMap) throws IOException {
    for (FieldBuffer<?> buffer : buffers) {
      FieldVectors vectors = buffer.sorted(sortMap);
      if (configuration.codesOnly() && vectors.size() == 0) {
        // An entry without codes is read from the raw vectors' files, so they must know the field.
        raw.addField(buffer.field());
      }
      writeField(
          buffer.field(),
          vectors,
          chooseModel(buffer.field(), vectors, Workers.SERIAL),
          configuration.codesOnly(),
          Workers.SERIAL);
    }
    raw.flush(maxDoc, sortMap);
  }

  @Override
  public @Nullable IORunnable mergeOneField(FieldInfo field, MergeState merge) throws IOException {
    try {
      Workers workers = new MergeWorkers(merge);
      FieldVectors vectors = FieldVectors.merging(field, merge);
      Optional<Model> model = chooseModel(field, vectors, workers);
      boolean codesOnly =
          configuration.codesOnly() && model.isPresent() && losesNothingMore(model.get(), vectors);
      if (!codesOnly) {
        raw.mergeOneFlatVectorField(field, merge);
      }
      writeField(field, vectors, model, codesOnly, workers);
      return null;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private Optional<Model> chooseModel(FieldInfo field, FieldVectors vectors, Workers workers) {
    return new ModelChooser(configuration, state.segmentInfo.dir, field, vectors, workers).choose();
  }

  /** Coding decoded vectors with another model would add to their error, so then they are kept. */
  private boolean losesNothingMore(Model model, FieldVectors vectors) {
    return model.equals(configuration.model())
        && vectors.inputs().stream()
            .map(Input::codes)
            .allMatch(
                input -> input == null || input.keepsRawVectors() || model.sameAs(input.model()));
  }

  private void writeField(
      FieldInfo field,
      FieldVectors vectors,
      Optional<Model> model,
      boolean codesOnly,
      Workers workers)
      throws IOException {
    if (model.isEmpty()) {
      meta.writeInt(field.number);
      FieldEntryFormat.writeExact(meta, vectors.size(), configuration.options());
      return;
    }
    Written written =
        new CodesWriter(state, configuration.options(), model.get(), vectors, workers)
            .write(codes, codesOnly);
    ByteBuffersDataOutput documents = new ByteBuffersDataOutput();
    if (codesOnly) {
      try (IndexOutput entry = new ByteBuffersIndexOutput(documents, field.name, field.name)) {
        OrdToDocDISIReaderConfiguration.writeStoredMeta(
            DOCUMENT_MAP_BLOCK_SHIFT,
            entry,
            codes,
            vectors.size(),
            state.segmentInfo.maxDoc(),
            vectors.documents());
      }
    }
    pending.add(new Pending(field, written, documents.toArrayCopy(), workers));
  }

  @Override
  public void finish() throws IOException {
    raw.finish();
    CodecUtil.writeFooter(codes);
    codes.close();
    if (!pending.isEmpty()) {
      try (IndexInput in = state.directory.openInput(codes.getName(), IOContext.DEFAULT)) {
        for (Pending field : pending) {
          meta.writeInt(field.field().number);
          FieldEntryFormat.writeCoded(
              meta,
              configuration.options(),
              field
                  .written()
                  .calibrated(
                      in, configuration.options(), field.documents().length > 0, field.workers()),
              field.documents());
        }
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }
    meta.writeInt(SegmentFiles.NO_MORE_FIELDS);
    CodecUtil.writeFooter(meta);
  }

  @Override
  public long ramBytesUsed() {
    long bytes = 0;
    for (FieldBuffer<?> buffer : buffers) {
      bytes += buffer.ramBytesUsed();
    }
    return bytes;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(raw, meta, codes);
  }
}
