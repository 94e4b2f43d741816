package io.github.qalpha.codec.write;

import io.github.qalpha.codec.raw.JumpPrefetcher;
import io.github.qalpha.codec.raw.RawType;
import io.github.qalpha.codec.segment.CodedOnce;
import io.github.qalpha.codec.segment.FieldEntry;
import io.github.qalpha.codec.segment.Floats;
import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.VectorSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.DocIDMerger;
import org.apache.lucene.index.DocsWithFieldSet;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.LongValues;
import org.apache.lucene.util.packed.PackedInts;
import org.apache.lucene.util.packed.PackedLongValues;
import org.jspecify.annotations.Nullable;

/**
 * The vectors of a field in a segment that is being written, by their new ordinals.
 *
 * @param inputs the segments that are merged, if any
 * @param origins for each merged vector, its ordinal plus the {@link Input#base} of its input
 */
record FieldVectors(
    VectorSource source, DocsWithFieldSet documents, List<Input> inputs, LongValues origins) {

  /**
   * One segment of a merge.
   *
   * @param live its vectors that reach the new segment
   * @param codes null unless it is a trained segment of this format
   * @param rawType null unless it is a segment of this format with raw vectors
   * @param codedOnce whether some of its vectors were once kept only as codes
   */
  record Input(
      int base,
      int live,
      KnnVectorValues values,
      JumpPrefetcher prefetcher,
      @Nullable StoredCodes codes,
      @Nullable RawType rawType,
      boolean codedOnce) {}

  static FieldVectors merging(FieldInfo field, MergeState merge) throws IOException {
    List<Cursor> cursors = new ArrayList<>();
    int total = 0;
    for (int i = 0; i < merge.knnVectorsReaders.length; i++) {
      KnnVectorsReader reader = merge.knnVectorsReaders[i];
      FieldInfo known = merge.fieldInfos[i].fieldInfo(field.name);
      if (reader != null && known != null && known.hasVectorValues()) {
        KnnVectorValues values =
            field.getVectorEncoding() == VectorEncoding.BYTE
                ? reader.getByteVectorValues(field.name)
                : reader.getFloatVectorValues(field.name);
        if (values != null && values.size() > 0) {
          cursors.add(new Cursor(merge.docMaps[i], known, reader, values, total));
          total = Math.addExact(total, values.size());
        }
      }
    }
    DocsWithFieldSet documents = new DocsWithFieldSet();
    // Unless the index is sorted they all but count up, and take a few bits each at most.
    PackedLongValues.Builder packed = PackedLongValues.monotonicBuilder(PackedInts.COMPACT);
    DocIDMerger<Cursor> merger = DocIDMerger.of(cursors, merge.needsIndexSort);
    for (Cursor cursor = merger.next(); cursor != null; cursor = merger.next()) {
      packed.add((long) cursor.base + cursor.iterator.index());
      documents.add(cursor.mappedDocID);
      cursor.live++;
    }
    LongValues origins = packed.build();
    List<Input> inputs = new ArrayList<>();
    for (Cursor cursor : cursors) {
      Optional<OpenField> ours = OpenSegment.find(cursor.reader, field.name);
      inputs.add(
          new Input(
              cursor.base,
              cursor.live,
              cursor.values,
              new JumpPrefetcher(cursor.values),
              ours.isPresent() ? ours.get().codes() : null,
              ours.map(OpenField::entry)
                  .filter(FieldEntry::keepsRawVectors)
                  .map(FieldEntry::rawType)
                  .orElse(null),
              cursor.live > 0
                  && CodedOnce.isMarked(ours.map(OpenField::info).orElse(cursor.field))));
    }
    VectorSource source =
        VectorSource.of(
            documents.cardinality(),
            field.getVectorDimension(),
            ord -> read(inputs, (int) origins.get(ord)));
    return new FieldVectors(source, documents, inputs, origins);
  }

  int size() {
    return source.size();
  }

  /** Whether the type holds every merged vector. Flushed ones were checked as they came. */
  boolean fit(RawType type, FieldInfo field, Workers workers) {
    if (type == RawType.EXACT || inputs.isEmpty()) {
      return true;
    }
    for (int ord = 0; ord < size(); ord++) {
      if (inputs.get(inputOf(ord)).rawType() != type) {
        workers.checkAborted();
        if (!RawType.holds(field, type.rounded(field, source.vector(ord)))) {
          return false;
        }
      }
    }
    return true;
  }

  /** The position in {@link #inputs} of the segment that a merged vector comes from. */
  int inputOf(int ord) {
    return inputAt(inputs, origin(ord));
  }

  int origin(int ord) {
    return (int) origins.get(ord);
  }

  private static int inputAt(List<Input> inputs, int origin) {
    int input = inputs.size() - 1;
    while (inputs.get(input).base() > origin) {
      input--;
    }
    return input;
  }

  private static float[] read(List<Input> inputs, int origin) {
    Input input = inputs.get(inputAt(inputs, origin));
    try {
      input.prefetcher().aboutToRead(origin - input.base());
      return Floats.read(input.values(), origin - input.base());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Cursor extends DocIDMerger.Sub {
    final FieldInfo field;
    final KnnVectorsReader reader;
    final KnnVectorValues values;
    final KnnVectorValues.DocIndexIterator iterator;
    final int base;
    int live;

    Cursor(
        MergeState.DocMap docMap,
        FieldInfo field,
        KnnVectorsReader reader,
        KnnVectorValues values,
        int base) {
      super(docMap);
      this.field = field;
      this.reader = reader;
      this.values = values;
      this.iterator = values.iterator();
      this.base = base;
    }

    @Override
    public int nextDoc() throws IOException {
      return iterator.nextDoc();
    }
  }
}
