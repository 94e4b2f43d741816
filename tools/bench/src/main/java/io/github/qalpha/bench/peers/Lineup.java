package io.github.qalpha.bench.peers;

import com.google.gson.Gson;
import io.github.qalpha.bench.data.DataSet;
import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.harness.Contender;
import io.github.qalpha.harness.ExactNeighbours;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.QalphaContender;
import io.github.qalpha.harness.Race;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Setting;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.Workload;
import io.github.qalpha.output.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.util.IOUtils;

/** The indexes and tasks of one data set, each made when it is first asked for and then kept. */
final class Lineup implements Closeable {
  static final QalphaContender QALPHA = new QalphaContender("qalpha", QalphaVectorsFormat::new);

  private static final int FIRST_WARM_UP_FACTOR = 7;

  private final DataSet data;
  private final List<Contender> peers;
  private final Path folder;
  private final Map<Path, Entrant> entrants = new HashMap<>();
  private final Map<String, Task> tasks = new HashMap<>();
  private final Set<String> warm = new HashSet<>();

  Lineup(DataSet data, List<Contender> peers, Path cache) {
    this.data = data;
    this.peers = peers;
    folder = cache.resolve(Notes.fingerprint(data.base()));
  }

  /** The folder of a contender's indexes. */
  Path home(Contender contender) {
    return folder.resolve(contender.label());
  }

  Workload workload() {
    return data.workload();
  }

  String name() {
    return data.name();
  }

  Entrant qalpha(Layout layout) throws IOException {
    return entrant(QALPHA, layout);
  }

  List<Entrant> peers(Layout layout) throws IOException {
    List<Entrant> opened = new ArrayList<>();
    for (Contender peer : peers) {
      opened.add(entrant(peer, layout));
    }
    return opened;
  }

  private Entrant entrant(Contender contender, Layout layout) throws IOException {
    Path home = home(contender).resolve(layout.toString());
    Entrant entrant = entrants.get(home);
    if (entrant == null) {
      entrant = new Entrant(contender, data.workload(), layout, home);
      entrants.put(home, entrant);
    }
    return entrant;
  }

  /** Runs a contender's searches for longer than a race would, the first time that it is seen. */
  void warmUp(Entrant entrant, Setting setting, Race.Pace pace) throws IOException {
    if (warm.add(entrant.label())) {
      Race.warmUp(setting, FIRST_WARM_UP_FACTOR * pace.warmUpSeconds());
    }
  }

  /** The ten nearest for every query. */
  Task task() throws IOException {
    return task(data.queries().size(), 10, RowFilter.NONE);
  }

  Task task(int maxQueries, int k, RowFilter filter) throws IOException {
    Workload workload = data.workload().firstQueries(maxQueries);
    String key = Entrant.key(workload.queries(), k, filter);
    Task task = tasks.get(key);
    if (task == null) {
      String text =
          new Notes(folder.resolve("neighbours.properties"))
              .keptOr(key, () -> write(ExactNeighbours.find(workload, k, filter, Progress.SILENT)));
      task = new Task(workload.queries(), k, filter, read(workload, text), null);
      tasks.put(key, task);
    }
    return task;
  }

  private static String write(ExactNeighbours truth) {
    return new Gson().toJson(truth.rows());
  }

  private static ExactNeighbours read(Workload workload, String text) {
    return new ExactNeighbours(workload, List.of(new Gson().fromJson(text, int[][].class)));
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(entrants.values());
  }
}
