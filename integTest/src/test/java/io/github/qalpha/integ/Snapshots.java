package io.github.qalpha.integ;

/** Snapshots in the cluster's repository. */
final class Snapshots {
  private Snapshots() {}

  static void take(Cluster cluster, String snapshot, Index index) {
    String repository = "{'type':'fs','settings':{'location':'backups'}}";
    cluster.rest().put("/_snapshot/backups", repository);
    cluster
        .rest()
        .put(
            "/_snapshot/backups/" + snapshot + "?wait_for_completion=true",
            "{'indices':'" + index.name() + "'}");
  }

  /** Restores an index under a new name, with settings that replace its own. */
  static Index restore(Cluster cluster, String snapshot, Index index, String settings) {
    Index restored = new Index(cluster::rest, index.name() + "-restored");
    restoreAs(restored, snapshot, "'index_settings':{" + settings + "}").ok();
    return restored;
  }

  static Rest.Response restoreAs(Index target, String snapshot, String parameters) {
    return target
        .rest()
        .send(
            "POST",
            "/_snapshot/backups/" + snapshot + "/_restore?wait_for_completion=true",
            "{'rename_pattern':'.+','rename_replacement':'%s',%s}"
                .formatted(target.name(), parameters));
  }
}
