package io.github.qalpha.bench.peers;

import io.github.qalpha.harness.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Builds, tunes and grades the peers for all the other parts, so that those run quickly later. */
record PreparePart(List<Layout> layouts) implements Part {
  @Override
  public void measure(Lineup lineup) throws IOException {
    for (Layout layout : layouts) {
      for (Entrant peer : lineup.peers(layout)) {
        Row.best(peer, lineup.task()).grade();
      }
    }
    for (Entrant peer : lineup.peers(layouts.getFirst())) {
      Row.best(peer, FilterPart.task(lineup)).grade();
      Row.best(peer, HundredPart.task(lineup)).grade();
      for (Row row : PlotPart.curve(peer, lineup.task())) {
        row.grade();
      }
    }
  }

  @Override
  public void report(Path markdown) {}
}
