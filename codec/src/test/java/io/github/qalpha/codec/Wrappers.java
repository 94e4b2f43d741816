package io.github.qalpha.codec;

import java.io.IOException;
import org.apache.lucene.document.IntField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortingCodecReader;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;

/** Readers that hide a segment's format from a merge. */
final class Wrappers {
  private Wrappers() {}

  /** A segment of a {@link TrialIndex}, with its last document first. */
  static CodecReader reversed(LeafReader segment) throws IOException {
    return SortingCodecReader.wrap(
        (CodecReader) segment,
        new Sort(IntField.newSortField(TrialIndex.ID, true, SortedNumericSelector.Type.MIN)));
  }
}
