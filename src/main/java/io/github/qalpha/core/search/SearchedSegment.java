package io.github.qalpha.core.search;

import java.io.IOException;

/** One segment's part in one search. */
public record SearchedSegment(
    CodeIndex index,
    Calibration calibration,
    RecordStore store,
    SlotFilter filter,
    Effort effort,
    Rescorer rescorer) {

  /** Gives candidates their final scores. */
  public interface Rescorer {
    /** Starts to fetch what {@link #collect} is about to need. */
    default void prefetch(int[] slots) throws IOException {}

    /** Adds the slots to the results, and returns the {@link CodedQuery closeness} of each. */
    double[] collect(CodedQuery query, int[] slots) throws IOException;
  }

  int size() {
    return index.cells().records();
  }
}
