package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.CodesFile;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.codec.segment.FieldEntry.Quality;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.math.Heap;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.model.VectorSource;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.scan.CodeIndex;
import io.github.qalpha.core.stop.Calibration;
import io.github.qalpha.core.stop.SearchParameters;
import io.github.qalpha.core.stop.Tuning;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/**
 * A field whose codes are written, and whose calibration must wait until they can be read.
 *
 * @param queries null for untrained codes in one list, which leave nothing to calibrate
 * @param longest see {@link Calibration#longest}
 */
record UncalibratedCodes(
    CodeIndex index,
    Extent extent,
    VectorSource vectors,
    @Nullable List<Calibrator.Query> queries,
    float longest,
    Fit fit,
    int reusedCodes) {
  Coding calibrated(IndexInput in, Options options, boolean codesOnly, Workers workers)
      throws IOException {
    Coding unmeasured = coding(Calibration.unmeasured(longest), Float.NaN);
    if (queries == null) {
      return unmeasured;
    }
    StoredCodes codes = new StoredCodes(unmeasured, CodesFile.of(in));
    SearchParameters parameters =
        SearchParameters.of(SearchOptions.NONE, SearchOptions.of(options));
    Calibrator.Outcome outcome =
        new Calibrator(
                index, codes.store(), codes, vectors::vector, queries, Tuning.DEFAULT, workers)
            .calibrate(longest, codesOnly ? parameters.scoredFromCodes(true) : parameters);
    return coding(outcome.calibration(), outcome.recall());
  }

  long heapBytes() {
    long neighbours =
        queries == null
            ? 0
            : queries.stream().mapToLong(query -> Heap.words(query.neighbours().length)).sum();
    return Heap.words(index.cells().count()) + extent.listBytes() + neighbours;
  }

  private Coding coding(Calibration calibration, float recall) {
    Quality quality = new Quality(fit.meanError(), fit.variance(), recall, reusedCodes);
    return new Coding(index, extent, calibration, quality, null);
  }
}
