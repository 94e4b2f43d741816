package io.github.qalpha.codec.write;

import io.github.qalpha.core.calibration.Calibrator;
import io.github.qalpha.core.math.Workers;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.SearchOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOSupplier;

/**
 * The models that one field of one index is being written with. They are kept by directory, and not
 * by format, because a codec may make a new format for each segment. One index never sees
 * another's.
 */
final class FieldModels {
  /** Enough for data of a few kinds that arrives in turn. */
  private static final int MOST_KEPT = 3;

  private static final Map<Directory, Map<String, FieldModels>> BY_INDEX = new WeakHashMap<>();

  /** A budget of one is a queue. Flushes do not queue behind a merge, which may train for long. */
  private final HeapBudget flushTurns = new HeapBudget(1);

  private final HeapBudget mergeTurns = new HeapBudget(1);

  /** The last one used comes first. */
  private final List<KnownModel> models = new ArrayList<>();

  private boolean commitRead;
  private boolean warned;

  private FieldModels() {}

  static FieldModels of(Directory index, String field) {
    FieldModels known;
    synchronized (BY_INDEX) {
      known =
          BY_INDEX
              .computeIfAbsent(index, unused -> new HashMap<>())
              .computeIfAbsent(field, unused -> new FieldModels());
    }
    known.readCommitOnce(index, field);
    return known;
  }

  private synchronized void readCommitOnce(Directory index, String field) {
    if (!commitRead) {
      commitRead = true;
      models.addAll(CommittedModels.read(index, field, MOST_KEPT));
    }
  }

  synchronized boolean isFirstWarning() {
    boolean first = !warned;
    warned = true;
    return first;
  }

  synchronized List<KnownModel> all() {
    return List.copyOf(models);
  }

  /** Notes that a model was chosen, and forgets those that it replaces. */
  synchronized void use(KnownModel chosen, Predicate<KnownModel> replaced) {
    KnownModel kept = find(chosen.model()).orElse(chosen);
    models.removeIf(known -> known.model().equals(chosen.model()) || replaced.test(known));
    models.addFirst(kept);
    models.subList(Math.min(models.size(), MOST_KEPT), models.size()).clear();
  }

  private Optional<KnownModel> find(Model model) {
    return models.stream().filter(known -> known.model().equals(model)).findFirst();
  }

  synchronized void remember(Model model, KnownCalibration calibration) {
    models.replaceAll(known -> known.model().equals(model) ? known.orLarger(calibration) : known);
  }

  synchronized Optional<Calibrator.Outcome> calibrationOf(
      Model model, SearchOptions searchDefaults) {
    return find(model)
        .map(KnownModel::calibration)
        .filter(known -> known.searchDefaults().equals(searchDefaults))
        .map(KnownCalibration::outcome);
  }

  /** Lets one flush train at a time, and one merge, so that the next can take what it trained. */
  <T> T inTurn(boolean merging, Workers workers, IOSupplier<T> training) throws IOException {
    return (merging ? mergeTurns : flushTurns).within(1, workers, training);
  }
}
