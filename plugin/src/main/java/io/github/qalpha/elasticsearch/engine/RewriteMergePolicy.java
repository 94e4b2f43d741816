package io.github.qalpha.elasticsearch.engine;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.jspecify.annotations.Nullable;

/** Lets a force-merge write again the segments that the wrapped policy would leave as they are. */
final class RewriteMergePolicy extends FilterMergePolicy {
  private volatile Set<String> segmentsToRewrite = Set.of();

  RewriteMergePolicy(MergePolicy in) {
    super(in);
  }

  void setSegmentsToRewrite(Set<String> names) {
    segmentsToRewrite = Set.copyOf(names);
  }

  @Override
  public @Nullable MergeSpecification findForcedMerges(
      SegmentInfos segments,
      int maxSegmentCount,
      Map<SegmentCommitInfo, Boolean> segmentsToMerge,
      MergeContext context)
      throws IOException {
    MergeSpecification rewrites = new MergeSpecification();
    for (SegmentCommitInfo segment : segments) {
      if (segmentsToRewrite.contains(segment.info.name)
          && !context.getMergingSegments().contains(segment)) {
        rewrites.add(new OneMerge(List.of(segment)));
      }
    }
    return rewrites.merges.isEmpty()
        ? in.findForcedMerges(segments, maxSegmentCount, segmentsToMerge, context)
        : rewrites;
  }
}
