package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.FieldEntry.Coding;
import io.github.qalpha.codec.segment.FieldEntry.Extent;
import io.github.qalpha.codec.segment.FieldEntry.Quality;
import io.github.qalpha.codec.segment.StoredCodes;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Fit;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.search.Calibration;
import io.github.qalpha.core.search.Calibrator;
import io.github.qalpha.core.search.Calibrator.Question;
import io.github.qalpha.core.search.CodeIndex;
import io.github.qalpha.core.search.Effort;
import io.github.qalpha.core.search.RecordStore;
import java.util.List;
import org.apache.lucene.store.IndexInput;

/** A field whose codes are written, and whose calibration must wait until they can be read. */
record Written(CodeIndex index, Extent extent, List<Question> questions, Fit fit, int reusedCodes) {
  Coding calibrated(IndexInput in, Options options, boolean codesOnly, Workers workers) {
    RecordStore store = StoredCodes.store(in, extent());
    Calibrator calibrator = new Calibrator(index(), store, questions(), workers);
    Calibration calibration = calibrator.calibrate(options);
    Options searched = codesOnly ? options.with(Key.RESCORE, "off") : options;
    float recall = calibrator.recall(Effort.of(Calibration.K, Options.AUTO, searched, calibration));
    Quality quality = new Quality(fit().meanError(), fit().variance(), recall, reusedCodes());
    return new Coding(index(), extent(), calibration, quality, null);
  }
}
