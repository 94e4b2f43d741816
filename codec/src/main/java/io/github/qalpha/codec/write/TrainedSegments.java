package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.core.model.Model;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;

/**
 * Tells a new segment of the trained ones that its {@code IndexWriter} wrote before. Their files
 * own the models, so a model goes with the last segment that has it, and a new writer starts
 * afresh.
 *
 * <p>Lucene gives a format nothing that lives as long as a writer, and a codec may make a new
 * format for each segment. So this is static, and holds only weak references to the writer's own
 * objects.
 */
final class TrainedSegments {
  /** Each has to be opened. This is enough for data of a few kinds that arrives in turn. */
  private static final int MOST_TRIED = 3;

  private static final List<Entry> ENTRIES = new ArrayList<>();

  /** Segments that share a quantizer have the same {@code lineage}. */
  private record Entry(
      WeakReference<Directory> writer,
      WeakReference<SegmentInfo> segment,
      String field,
      int lineage) {}

  private TrainedSegments() {}

  static synchronized void add(SegmentWriteState state, String field, Model model) {
    ENTRIES.removeIf(entry -> entry.writer().refersTo(null) || entry.segment().refersTo(null));
    ENTRIES.add(
        new Entry(
            new WeakReference<>(writerOf(state)),
            new WeakReference<>(state.segmentInfo),
            field,
            Arrays.hashCode(model.space().centering().center())));
  }

  /** Each writer wraps the index's directory in an object of its own. */
  @SuppressWarnings("ReferenceEquality")
  private static Directory writerOf(SegmentWriteState state) {
    Directory wrapper = state.directory;
    while (wrapper instanceof FilterDirectory filter
        && filter.getDelegate() != state.segmentInfo.dir) {
      wrapper = filter.getDelegate();
    }
    return wrapper instanceof FilterDirectory ? wrapper : state.directory;
  }

  private static synchronized List<Entry> newestFirst(Directory writer, String field) {
    return ENTRIES.reversed().stream()
        .filter(entry -> entry.writer().refersTo(writer) && entry.field().equals(field))
        .toList();
  }

  /** The distinct models of the newest segments, without the lists that are a segment's own. */
  static List<Model> models(SegmentWriteState state, String field, Consumer<String> log) {
    Map<Integer, Model> found = new LinkedHashMap<>();
    for (Entry entry : newestFirst(writerOf(state), field)) {
      SegmentInfo segment = entry.segment().get();
      if (segment != null && found.size() < MOST_TRIED && !found.containsKey(entry.lineage())) {
        try {
          modelOf(segment, field).ifPresent(model -> found.put(entry.lineage(), model));

        } catch (IOException | IllegalStateException unreadable) {
          // As a rule it is still being written, or a merge has deleted it.
          log.accept("cannot read the model of " + segment.name + ": " + unreadable);
        }
      }
    }
    return List.copyOf(found.values());
  }

  private static Optional<Model> modelOf(SegmentInfo segment, String field) throws IOException {
    Codec codec = segment.getCodec();
    try (Directory compound =
        segment.getUseCompoundFile()
            ? codec.compoundFormat().getCompoundReader(segment.dir, segment)
            : null) {
      Directory files = compound == null ? segment.dir : compound;
      FieldInfos fields = codec.fieldInfosFormat().read(files, segment, "", IOContext.READONCE);
      try (KnnVectorsReader reader =
          codec
              .knnVectorsFormat()
              .fieldsReader(new SegmentReadState(files, segment, fields, IOContext.DEFAULT))) {
        return OpenSegment.find(reader, field)
            .map(open -> open.entry().coding())
            .map(Coding::model)
            .map(model -> model.hasSegmentLists() ? model.withoutLists() : model);
      }
    }
  }
}
