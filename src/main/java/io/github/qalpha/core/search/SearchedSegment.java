package io.github.qalpha.core.search;

import io.github.qalpha.core.math.StoredBytes;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.scan.CodedQuery;
import io.github.qalpha.core.scan.SlotFilter;
import io.github.qalpha.core.scan.SlotMap;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import java.io.IOException;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One segment's part in one search.
 *
 * @param codingError the mean squared error of its codes, in the model's units
 * @param parents gives the parent of a slot, if only the best child of each is wanted
 */
public record SearchedSegment(
    CodeIndex index,
    Calibration calibration,
    float codingError,
    StoredBytes store,
    SlotMap slots,
    @Nullable IntUnaryOperator parents,
    SlotFilter filter,
    SearchParameters parameters,
    Rescorer rescorer) {
  /** Gives candidates their final scores. */
  public interface Rescorer {
    /** Starts to fetch what {@link #collect} is about to need. */
    default void prefetch(int[] slots) throws IOException {}

    /** Adds the slots to the results, and returns the {@link CodedQuery similarity} of each. */
    double[] collect(CodedQuery query, int[] slots) throws IOException;
  }

  int size() {
    return index.cells().size();
  }
}
