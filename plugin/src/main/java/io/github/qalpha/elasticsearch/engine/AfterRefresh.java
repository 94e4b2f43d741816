package io.github.qalpha.elasticsearch.engine;

import org.apache.lucene.search.ReferenceManager;

/** A refresh listener whose action comes later, since an engine needs its listeners first. */
final class AfterRefresh implements ReferenceManager.RefreshListener {
  private volatile Runnable action = () -> {};

  /** Runs the action now, and after each refresh that changes anything. */
  void start(Runnable given) {
    action = given;
    given.run();
  }

  @Override
  public void beforeRefresh() {}

  @Override
  public void afterRefresh(boolean didRefresh) {
    if (didRefresh) {
      action.run();
    }
  }
}
