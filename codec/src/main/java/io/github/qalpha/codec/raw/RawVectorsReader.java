package io.github.qalpha.codec.raw;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.lucene.codecs.CompoundDirectory;
import org.apache.lucene.codecs.hnsw.FlatVectorScorerUtil;
import org.apache.lucene.codecs.hnsw.FlatVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorsScorer;
import org.apache.lucene.codecs.lucene95.HasIndexSlice;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsReader;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.store.DataAccessHint;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FileDataHint;
import org.apache.lucene.store.FileTypeHint;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.jspecify.annotations.Nullable;

/** Reads a segment's raw vectors of any type: at random for searches, and in order for merges. */
public final class RawVectorsReader extends FlatVectorsReader {
  static final FlatVectorsScorer SCORER = FlatVectorScorerUtil.getLucene99FlatVectorsScorer();

  private final SegmentReadState state;
  private final Map<String, RawField> fields;
  private final FlatVectorsReader flat;
  private final Prefetcher prefetcher = new Prefetcher(System::nanoTime);
  private final List<Closeable> openedLater = new ArrayList<>();
  private @Nullable FlatVectorsReader second;
  private boolean closed;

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
        openFlat(state, state.directory, fields, DataAccessHint.RANDOM));
  }

  /** A reader that a merge opens is pooled, and later serves searches as well. */
  public static IOContext forSearches(IOContext context) {
    return context.context() == IOContext.Context.DEFAULT ? context : IOContext.DEFAULT;
  }

  private static FlatVectorsReader openFlat(
      SegmentReadState state,
      Directory directory,
      Collection<RawField> fields,
      DataAccessHint access)
      throws IOException {
    IOContext context =
        forSearches(state.context).withHints(FileTypeHint.DATA, FileDataHint.KNN_VECTORS, access);
    return new Lucene99FlatVectorsReader(
        new SegmentReadState(
            directory, state.segmentInfo, RawField.stored(fields), context, state.segmentSuffix),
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

  /** Lets a disk fetch vectors side by side; costs next to nothing once they are in memory. */
  public void prefetch(String name, int[] ordinals, int count) throws IOException {
    RawField field = field(name);
    prefetcher.prefetch(
        bytesOf(flat, field),
        () -> bytesOf(secondMapping(), field),
        field.type().bytes(field.info()),
        ordinals,
        count);
  }

  private static IndexInput bytesOf(FlatVectorsReader reader, RawField field) throws IOException {
    String name = field.info().name;
    boolean floats =
        field.type() == RawType.EXACT && field.info().getVectorEncoding() == VectorEncoding.FLOAT32;
    KnnVectorValues values =
        floats ? reader.getFloatVectorValues(name) : reader.getByteVectorValues(name);
    return ((HasIndexSlice) values).getSlice();
  }

  /**
   * Lucene keeps advice, and its count of prefetches, for a whole mapping, and the files of a
   * compound segment share one. So merges and misses get a mapping of their own, if the file is
   * still there.
   */
  private synchronized FlatVectorsReader secondMapping() throws IOException {
    if (second == null && !closed) {
      try {
        Directory files = state.directory;
        if (files instanceof CompoundDirectory) {
          files =
              state
                  .segmentInfo
                  .getCodec()
                  .compoundFormat()
                  .getCompoundReader(state.segmentInfo.dir, state.segmentInfo);
          openedLater.add(files);
        }
        second = openFlat(state, files, fields.values(), DataAccessHint.SEQUENTIAL);
        openedLater.addFirst(second);
      } catch (NoSuchFileException | FileNotFoundException deletedSinceOpened) {
        second = flat;
      }
    }
    return second == null ? flat : second;
  }

  /** A view that is not to be closed. It leaves the advice of searches as it is. */
  @Override
  public RawVectorsReader getMergeInstance() throws IOException {
    // Lucene 10.5.0 opens for random access whatever it is asked, until it hears of a merge.
    FlatVectorsReader own = secondMapping();
    return new RawVectorsReader(state, fields, own.equals(flat) ? flat : own.getMergeInstance());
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
    closed = true;
    openedLater.add(flat);
    IOUtils.close(openedLater);
  }
}
