package io.github.qalpha.bench.peers;

import io.github.qalpha.bench.data.Tenant;
import io.github.qalpha.bench.report.Table;
import io.github.qalpha.bench.report.TenantPlots;
import io.github.qalpha.harness.ColdRun;
import io.github.qalpha.harness.Layout;
import io.github.qalpha.harness.OpenIndex;
import io.github.qalpha.harness.RowFilter;
import io.github.qalpha.harness.Task;
import io.github.qalpha.harness.TrialIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Filters from a third of the documents to a thousandth, with the peers tuned again for each. */
final class TenantsPart implements Part {
  private final Layout layout;
  private final int coldQueries;
  private final Timekeeper timekeeper;
  private final TenantPlots plots = new TenantPlots();
  private final Table figures =
      new Table(
          "Tenants",
          "Set",
          "Filter",
          "Format",
          "Setting",
          "Recall@10",
          "Warm queries/s",
          "Cold KB");
  private final Table ratios =
      new Table(
          "Untuned Qalpha under each filter",
          "Set",
          "Filter",
          "Recall@10",
          "CPU over no filter's",
          "Cold KB over no filter's",
          "Speed over the faster peer's");

  TenantsPart(Layout layout, int coldQueries, Timekeeper timekeeper) {
    this.layout = layout;
    this.coldQueries = coldQueries;
    this.timekeeper = timekeeper;
  }

  @Override
  public void measure(Lineup lineup) throws IOException {
    for (Tenant tenant : Tenant.ALL) {
      Task task = lineup.task(FEW_QUERIES, 10, tenant.filter(lineup.workload()));
      System.err.println(lineup.name() + ", " + task.filter());
      measure(lineup, tenant, task);
    }
  }

  private void measure(Lineup lineup, Tenant tenant, Task task) throws IOException {
    Entrant qalpha = lineup.qalpha(layout);
    List<Row> rows = Row.untunedAndPeers(lineup, layout, task);
    List<Row> peers = List.copyOf(rows.subList(1, rows.size()));
    Row ours = rows.getFirst();
    // A scan of a large tenant would take most of the run, to no one's surprise.
    if (tenant.percent() <= 1) {
      rows.add(new Row("Exact scan", qalpha, ((TrialIndex) qalpha.index()).exactScan(task)));
    }
    Task everything = lineup.task(FEW_QUERIES, 10, RowFilter.NONE);
    Row unfiltered = new Row("No filter", qalpha, Row.untuned(qalpha, everything).setting());
    List<Row> all = Stream.concat(rows.stream(), Stream.of(unfiltered)).toList();
    Function<Row, Double> speed = timekeeper.warm("tenants " + task.filter(), lineup, all);
    Function<Row, ColdRun> cold = Timekeeper.cold(all, coldQueries, OpenIndex::rescoringFiles);
    for (Row row : rows) {
      double recall = row.grade().recall();
      double kilobytes = cold.apply(row).kilobytes();
      figures.row(
          lineup.name(),
          task.filter(),
          row.label(),
          row.setting().label(),
          recall,
          speed.apply(row),
          kilobytes);
      plots.add(lineup.name(), tenant, row.label(), recall, 1e3 / speed.apply(row), kilobytes);
    }
    double fastestPeer = Double.NaN;
    for (Row peer : peers) {
      if (peer.grade().recall() >= Entrant.TARGET && !(fastestPeer > speed.apply(peer))) {
        fastestPeer = speed.apply(peer);
      }
    }
    ratios.row(
        lineup.name(),
        task.filter(),
        ours.grade().recall(),
        speed.apply(unfiltered) / speed.apply(ours),
        cold.apply(ours).kilobytes() / cold.apply(unfiltered).kilobytes(),
        speed.apply(ours) / fastestPeer);
  }

  @Override
  public void report(Path markdown) throws IOException {
    ratios.appendTo(markdown);
    figures.appendTo(markdown);
    plots.save(markdown.resolveSibling("tenants.svg"));
  }
}
