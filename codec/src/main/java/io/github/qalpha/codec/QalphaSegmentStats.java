package io.github.qalpha.codec;

import io.github.qalpha.codec.segment.FieldEntry;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.OpenSegment;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.stop.SearchParameters;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReader;
import org.jspecify.annotations.Nullable;

/** What one segment holds for one field. Figures about codes are zero if it is not trained. */
public final class QalphaSegmentStats {
  /** About what an entry's options, calibration and other small parts take on the heap. */
  private static final int ENTRY_BYTES = 1024;

  private final FieldInfo field;
  private final FieldEntry entry;
  private final @Nullable Coding coding;

  private QalphaSegmentStats(FieldInfo field, FieldEntry entry) {
    this.field = field;
    this.entry = entry;
    this.coding = entry.coding();
  }

  /** The field's figures, or nothing if the segment does not hold it in this format. */
  public static Optional<QalphaSegmentStats> of(LeafReader reader, String field) {
    return FilterLeafReader.unwrap(reader) instanceof CodecReader segment
            && segment.getFieldInfos().hasVectorValues()
        ? of(segment.getVectorReader(), field)
        : Optional.empty();
  }

  /** The field's figures, or nothing if the reader does not hold it in this format. */
  public static Optional<QalphaSegmentStats> of(KnnVectorsReader reader, String field) {
    return OpenSegment.find(reader, field)
        .map(found -> new QalphaSegmentStats(found.info(), found.entry()));
  }

  /** The field's name. */
  public String field() {
    return field.name;
  }

  /**
   * The version in which it was written; a merge brings it to {@link
   * QalphaVectorsFormat#formatVersion}.
   */
  public int formatVersion() {
    return entry.version();
  }

  /** The length of its vectors. */
  public int dimensions() {
    return field.getVectorDimension();
  }

  /** Its vectors, those of deleted documents included. */
  public int vectors() {
    return entry.size();
  }

  /** Whether the segment has codes; if not, it is scanned exactly. */
  public boolean trained() {
    return coding != null;
  }

  /** The vectors that its model was trained on; 0 for codes that need no training. */
  public int trainedOn() {
    return coding == null ? 0 : coding.model().trainedOn();
  }

  /** Whether searches scan the raw vectors: it has no codes, or they cannot reach the recall. */
  public boolean searchedExactly() {
    return coding == null
        || (coding.calibration().needsExactScan()
            && entry.keepsRawVectors()
            && SearchParameters.of(SearchOptions.NONE, entry.searchDefaults()).aimsAtRecall());
  }

  /** The option string that the segment was written with. */
  public String options() {
    return entry.options().toString();
  }

  /** What training chose, as an option string, or {@code exact}. */
  public String method() {
    return coding == null ? "exact" : coding.model().describe();
  }

  /** Bytes of codes, norms and vector numbers, which are read off heap. */
  public long codeBytes() {
    return coding == null ? 0 : coding.extent().length() - coding.extent().listBytes();
  }

  /** Bytes of dictionaries, centroids, rotation and list sizes, as stored; see {@link #heap}. */
  public long dictionaryBytes() {
    return coding == null ? 0 : entry.storedBytes() + coding.extent().listBytes();
  }

  /**
   * What the open segment holds on the heap for the field: its basis and dictionaries, its
   * centroids, and its list sizes. Other segments may hold the first two as well.
   */
  public List<QalphaHeapPart> heap() {
    if (coding == null) {
      return List.of();
    }
    Model model = coding.model();
    return List.of(
        new QalphaHeapPart(model.quantizer(), true, model.quantizerHeapBytes()),
        new QalphaHeapPart(model.space().partition(), false, model.listHeapBytes()),
        new QalphaHeapPart(coding, false, ENTRY_BYTES + Heap.words(coding.cells().count())));
  }

  /** Bytes of raw vectors. */
  public long rawBytes() {
    return entry.rawBytes(field);
  }

  /** The lists that hold each vector's code. */
  public int copies() {
    return coding == null ? 0 : coding.index().copies();
  }

  /** The number of inverted lists. */
  public int lists() {
    return coding == null ? 0 : coding.cells().lists();
  }

  /** Vectors in the smallest list. */
  public int smallestList() {
    return listSizes().min().orElse(0);
  }

  /** Vectors in the largest list. */
  public int largestList() {
    return listSizes().max().orElse(0);
  }

  private IntStream listSizes() {
    return coding == null
        ? IntStream.empty()
        : IntStream.range(0, lists()).map(coding.cells()::listSize);
  }

  /** The mean size of the list that a vector is in, over that size if all were even. */
  public double listImbalance() {
    return coding == null ? 0 : coding.cells().imbalance();
  }

  /**
   * The mean squared distance from a sample of the vectors to their decoded forms. NaN if a merge
   * with {@code raw=off} had only decoded vectors to go by.
   */
  public double reconstructionError() {
    return coding == null
        ? 0
        : coding.quality().error() * Math.pow(coding.model().space().centering().scale(), 2);
  }

  /** The reconstruction error as a share of the vectors' variance. */
  public double relativeError() {
    return coding == null || coding.quality().variance() == 0
        ? 0
        : coding.quality().error() / coding.quality().variance();
  }

  /**
   * Recall@10 with the segment's options, measured on its own documents when it was written, and
   * not on real queries; 1 if it is searched exactly. NaN if the segment is too small to have been
   * trained, or after a merge with {@code raw=off}, whose true vectors are gone.
   */
  public double calibratedRecall() {
    return coding == null ? 1 : coding.quality().recall();
  }

  /** Codes that the merge which wrote the segment copied, or added layers to. */
  public int reusedCodes() {
    return coding == null ? 0 : coding.quality().reusedCodes();
  }

  @Override
  public String toString() {
    return "QalphaSegmentStats(" + field() + ", " + vectors() + " vectors, " + method() + ")";
  }
}
