package io.github.qalpha.codec.raw;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.lucene.codecs.hnsw.FlatVectorScorerUtil;
import org.apache.lucene.codecs.hnsw.FlatVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorsScorer;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsReader;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.store.DataAccessHint;
import org.apache.lucene.store.FileDataHint;
import org.apache.lucene.store.FileTypeHint;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.jspecify.annotations.Nullable;

/** Reads a segment's raw vectors of any type: at random for searches, and in order for merges. */
public final class RawVectorsReader extends FlatVectorsReader {
  static final FlatVectorsScorer SCORER = FlatVectorScorerUtil.getLucene99FlatVectorsScorer();

  private final SegmentReadState state;
  private final Map<String, RawField> fields;
  private final FlatVectorsReader flat;
  private @Nullable FlatVectorsReader flatForMerges;

  private RawVectorsReader(
      SegmentReadState state, Map<String, RawField> fields, FlatVectorsReader flat) {
    this.state = state;
    this.fields = fields;
    this.flat = flat;
  }

  public static RawVectorsReader open(SegmentReadState state, Collection<RawField> fields)
      throws IOException {
    return new RawVectorsReader(
        state,
        fields.stream().collect(Collectors.toMap(field -> field.info().name, field -> field)),
        openFlat(state, fields, DataAccessHint.RANDOM));
  }

  /** A reader that a merge opens is pooled, and later serves searches as well. */
  public static IOContext forSearches(IOContext context) {
    return context.context() == IOContext.Context.DEFAULT ? context : IOContext.DEFAULT;
  }

  private static FlatVectorsReader openFlat(
      SegmentReadState state, Collection<RawField> fields, DataAccessHint access)
      throws IOException {
    IOContext context =
        forSearches(state.context).withHints(FileTypeHint.DATA, FileDataHint.KNN_VECTORS, access);
    return new Lucene99FlatVectorsReader(
        new SegmentReadState(
            state.directory,
            state.segmentInfo,
            RawField.stored(fields),
            context,
            state.segmentSuffix),
        SCORER);
  }

  private RawField field(String name) {
    RawField field = fields.get(name);
    if (field == null) {
      throw new IllegalArgumentException("field \"" + name + "\" has no raw vectors");
    }
    return field;
  }

  /** The vectors that the files hold for a field. */
  int storedSize(String name) throws IOException {
    return field(name).info().getVectorEncoding() == VectorEncoding.BYTE
        ? getByteVectorValues(name).size()
        : getFloatVectorValues(name).size();
  }

  private NarrowValues narrow(String name) throws IOException {
    return new NarrowValues(field(name), flat.getByteVectorValues(name));
  }

  @Override
  public FloatVectorValues getFloatVectorValues(String name) throws IOException {
    return field(name).type() == RawType.EXACT ? flat.getFloatVectorValues(name) : narrow(name);
  }

  @Override
  public ByteVectorValues getByteVectorValues(String name) throws IOException {
    return flat.getByteVectorValues(name);
  }

  @Override
  public RandomVectorScorer getRandomVectorScorer(String name, float[] target) throws IOException {
    return field(name).type() == RawType.EXACT
        ? flat.getRandomVectorScorer(name, target)
        : narrow(name).randomScorer(target);
  }

  @Override
  public RandomVectorScorer getRandomVectorScorer(String name, byte[] target) throws IOException {
    return flat.getRandomVectorScorer(name, target);
  }

  @Override
  public FlatVectorsScorer getFlatVectorScorer(String name) {
    return SCORER;
  }

  /**
   * A view that is not to be closed. Lucene 10.5 tells the system to read ahead in the very mapping
   * that it was asked through, and never takes that back, so merges get a mapping of their own.
   */
  @Override
  public synchronized RawVectorsReader getMergeInstance() throws IOException {
    if (flatForMerges == null) {
      try {
        flatForMerges = openFlat(state, fields.values(), DataAccessHint.SEQUENTIAL);
      } catch (NoSuchFileException | FileNotFoundException deletedSinceOpened) {
        return new RawVectorsReader(state, fields, flat.getMergeInstance());
      }
    }
    return new RawVectorsReader(state, fields, flatForMerges.getMergeInstance());
  }

  @Override
  public void finishMerge() throws IOException {
    flat.finishMerge();
  }

  @Override
  public void checkIntegrity() throws IOException {
    flat.checkIntegrity();
  }

  @Override
  public Map<String, Long> getOffHeapByteSize(FieldInfo info) {
    return flat.getOffHeapByteSize(info);
  }

  @Override
  public long ramBytesUsed() {
    return flat.ramBytesUsed();
  }

  @Override
  public synchronized void close() throws IOException {
    IOUtils.close(flat, flatForMerges);
  }
}
