package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.OpenField;
import io.github.qalpha.codec.segment.OpenSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;

/** Finds a field's models in an index's last commit, so that they outlive a writer. */
final class CommittedModels {
  private CommittedModels() {}

  /** The distinct models of the largest segments, and that of the newest. */
  static List<KnownModel> read(Directory index, String field, int most) {
    List<KnownModel> found = new ArrayList<>();
    try {
      List<SegmentInfo> segments =
          SegmentInfos.readLatestCommit(index).asList().stream().map(each -> each.info).toList();
      List<SegmentInfo> largestFirst =
          segments.stream()
              .sorted(Comparator.comparingInt(SegmentInfo::maxDoc).reversed())
              .toList();
      addFirstNew(segments.reversed(), field, found, 1);
      addFirstNew(largestFirst, field, found, most);
    } catch (IOException | IllegalArgumentException noUsableCommit) {
      // There may be none yet, or a merge may have just deleted it. Training is always possible.
    }
    return found;
  }

  /** Looks at few segments, since each has to be opened. */
  private static void addFirstNew(
      List<SegmentInfo> segments, String field, List<KnownModel> found, int most)
      throws IOException {
    int coded = 0;
    for (int i = 0; i < segments.size() && coded < most && found.size() < most; i++) {
      Optional<KnownModel> known = modelOf(segments.get(i), field);
      if (known.isPresent() && !known.get().model().hasDroppedItsLists()) {
        coded++;
        if (found.stream().noneMatch(other -> other.model().equals(known.get().model()))) {
          found.add(known.get());
        }
      }
    }
  }

  private static Optional<KnownModel> modelOf(SegmentInfo segment, String field)
      throws IOException {
    Codec codec = segment.getCodec();
    try (Directory compound =
        segment.getUseCompoundFile()
            ? codec.compoundFormat().getCompoundReader(segment.dir, segment)
            : null) {
      Directory files = compound == null ? segment.dir : compound;
      FieldInfos fields = codec.fieldInfosFormat().read(files, segment, "", IOContext.READONCE);
      FieldInfo info = fields.fieldInfo(field);
      if (info == null || !info.hasVectorValues()) {
        return Optional.empty();
      }
      try (KnnVectorsReader reader =
          codec
              .knnVectorsFormat()
              .fieldsReader(new SegmentReadState(files, segment, fields, IOContext.DEFAULT))) {
        return OpenSegment.find(reader, field)
            .map(OpenField::entry)
            .flatMap(
                entry ->
                    Optional.ofNullable(entry.coding())
                        .map(
                            coding ->
                                KnownModel.of(
                                    coding, KnownCalibration.of(coding, entry.searchDefaults()))));
      }
    }
  }
}
