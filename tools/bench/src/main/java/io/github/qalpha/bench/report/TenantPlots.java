package io.github.qalpha.bench.report;

import io.github.qalpha.bench.data.Tenant;
import io.github.qalpha.output.plot.Plot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Recall, time and cold reads against the share that passes: a row for each set and kind. */
public final class TenantPlots {
  private final Map<String, List<Plot>> rows = new LinkedHashMap<>();

  public void add(
      String set, Tenant tenant, String format, double recall, double millis, double kilobytes) {
    List<Plot> row =
        rows.computeIfAbsent(set + (tenant.byTopic() ? ", topic" : ", random"), TenantPlots::row);
    row.get(0).add(format, tenant.percent(), recall);
    row.get(1).add(format, tenant.percent(), millis);
    // Where nothing can be evicted there is no figure, and a logarithmic axis has no zero.
    row.get(2).add(format, tenant.percent(), kilobytes >= 1 ? kilobytes : 1);
  }

  private static List<Plot> row(String title) {
    Plot.Axis share = Plot.logarithmic("Documents that pass, %");
    return List.of(
        new Plot(title, share, Plot.linear("Recall@10")),
        new Plot(title, share, Plot.logarithmic("CPU ms a query")),
        new Plot(title, share, Plot.logarithmic("Cold KB a query")));
  }

  public void save(Path svg) throws IOException {
    Plot.save(rows.values().stream().flatMap(List::stream).toList(), 3, svg);
  }
}
