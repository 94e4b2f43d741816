package io.github.qalpha.codec.write;

import io.github.qalpha.codec.raw.LuceneVersion;
import io.github.qalpha.codec.raw.RawField;
import io.github.qalpha.codec.raw.RawType;
import io.github.qalpha.codec.raw.RawVectorsWriter;
import io.github.qalpha.codec.segment.CodedOnce;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Quality;
import io.github.qalpha.codec.segment.FieldEntryFormat;
import io.github.qalpha.codec.segment.SegmentFiles;
import io.github.qalpha.codec.write.FieldVectors.Input;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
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
  private final RawVectorsWriter raw;
  private final IndexOutput meta;
  private final IndexOutput codes;
  private final List<FieldBuffer<?>> buffers = new ArrayList<>();
  private final List<Pending> pending = new ArrayList<>();
  private final Map<String, Integer> writtenSizes = new HashMap<>();

  /** A trained field, whose entry is written once it has been calibrated. */
  private record Pending(
      FieldInfo field,
      RawType rawType,
      UncalibratedCodes written,
      byte[] documents,
      UnaryOperator<Quality> correction,
      Workers workers) {}

  public QalphaVectorsWriter(SegmentWriteState state, Configuration configuration)
      throws IOException {
    this.state = state;
    this.configuration = configuration;
    List<Closeable> opened = new ArrayList<>();
    try {
      raw = new RawVectorsWriter(state);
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
  public KnnFieldVectorsWriter<?> addField(FieldInfo field) {
    FieldBuffer<?> buffer = FieldBuffer.of(field, configuration);
    buffers.add(buffer);
    return buffer;
  }

  @Override
  public void flush(int maxDoc, Sorter.@Nullable DocMap sortMap) throws IOException {
    for (FieldBuffer<?> buffer : buffers) {
      writeField(buffer.field(), buffer.sorted(sortMap), Workers.SERIAL);
    }
  }

  @Override
  public @Nullable IORunnable mergeOneField(FieldInfo field, MergeState merge) throws IOException {
    try {
      writeField(field, FieldVectors.merging(field, merge), new MergeWorkers(merge));
      return null;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private void writeField(FieldInfo field, FieldVectors vectors, Workers workers)
      throws IOException {
    try (HeapBudget.Share heap = HeapBudget.SHARED.share()) {
      writeField(
          field,
          vectors,
          new ModelChooser(configuration, state, field, vectors, heap, workers).choose(),
          workers);
    }
  }

  private void writeField(
      FieldInfo field, FieldVectors vectors, Optional<Model> model, Workers workers)
      throws IOException {
    Optional<CodesOnly> lossy =
        model
            .filter(unused -> configuration.codesOnly())
            .map(given -> new CodesOnly(given, vectors));
    boolean codesOnly =
        lossy.isPresent()
            && lossy.get().model().equals(configuration.model())
            && lossy.get().losesNothingMore();
    RawType asked = RawType.of(field, configuration.options());
    // A merge cannot refuse a vector, so one that does not fit keeps its segment exact.
    RawType rawType = vectors.fit(asked, field, workers) ? asked : RawType.EXACT;
    if (codesOnly || vectors.inputs().stream().anyMatch(Input::codedOnce)) {
      CodedOnce.mark(field);
    }
    if (!codesOnly) {
      raw.add(
          new RawField(field, rawType, vectors.size()),
          vectors.source(),
          vectors.documents(),
          workers);
    }
    if (model.isEmpty()) {
      meta.writeInt(field.number);
      FieldEntryFormat.writeExact(meta, vectors.size(), configuration.options(), rawType);
      writtenSizes.put(field.name, vectors.size());
      return;
    }
    UncalibratedCodes written =
        new CodesWriter(state, configuration.options(), model.get(), vectors, workers).write(codes);
    UnaryOperator<Quality> correction =
        lossy.isPresent() ? lossy.get()::corrected : UnaryOperator.identity();
    pending.add(
        new Pending(
            field,
            rawType,
            written,
            codesOnly ? writeDocuments(field, vectors) : new byte[0],
            correction,
            workers));
    writtenSizes.put(field.name, vectors.size());
  }

  /** Writes which documents have a vector, and returns the part that belongs in the metadata. */
  private byte[] writeDocuments(FieldInfo field, FieldVectors vectors) throws IOException {
    ByteBuffersDataOutput documents = new ByteBuffersDataOutput();
    try (IndexOutput entry = new ByteBuffersIndexOutput(documents, field.name, field.name)) {
      OrdToDocDISIReaderConfiguration.writeStoredMeta(
          DOCUMENT_MAP_BLOCK_SHIFT,
          entry,
          codes,
          vectors.size(),
          state.segmentInfo.maxDoc(),
          vectors.documents());
    }
    return documents.toArrayCopy();
  }

  @Override
  public void finish() throws IOException {
    checkAllWritten();
    try {
      raw.finish();
      CodecUtil.writeFooter(codes);
      codes.close();
      if (!pending.isEmpty()) {
        try (IndexInput in = state.directory.openInput(codes.getName(), IOContext.DEFAULT)) {
          for (Pending field : pending) {
            writeEntry(field, in);
          }
        }
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    meta.writeInt(SegmentFiles.NO_MORE_FIELDS);
    CodecUtil.writeFooter(meta);
  }

  /**
   * A merge that misses {@link #mergeOneField} fills buffers that nothing flushes, or does nothing.
   */
  private void checkAllWritten() {
    for (FieldBuffer<?> buffer : buffers) {
      int written = writtenSizes.getOrDefault(buffer.field().name, 0);
      if (written != buffer.size()) {
        throw LuceneVersion.lost(buffer.field().name, buffer.size(), written);
      }
    }
    if (writtenSizes.isEmpty()) {
      throw LuceneVersion.unsupported("no vector field was flushed or merged");
    }
  }

  private void writeEntry(Pending field, IndexInput in) throws IOException {
    Coding coding =
        field
            .written()
            .calibrated(in, configuration.options(), field.documents().length > 0, field.workers());
    int given = writtenSizes.getOrDefault(field.field().name, 0);
    if (coding.index().vectors() != given) {
      throw LuceneVersion.lost(field.field().name, given, coding.index().vectors());
    }
    if (coding.model().trainedOn() > 0 && !coding.model().equals(configuration.model())) {
      TrainedSegments.add(state, field.field().name, coding.model());
    }
    meta.writeInt(field.field().number);
    FieldEntryFormat.writeCoded(
        meta,
        configuration.options(),
        field.rawType(),
        coding.withQuality(field.correction().apply(coding.quality())),
        field.documents());
  }

  @Override
  public long ramBytesUsed() {
    long bytes = 0;
    for (FieldBuffer<?> buffer : buffers) {
      bytes += buffer.ramBytesUsed();
    }
    for (Pending field : pending) {
      bytes += field.written().heapBytes();
    }
    return bytes;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(raw, meta, codes);
  }
}
