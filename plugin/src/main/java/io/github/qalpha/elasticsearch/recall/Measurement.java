package io.github.qalpha.elasticsearch.recall;

import io.github.qalpha.elasticsearch.engine.SearchCounters;
import io.github.qalpha.elasticsearch.recall.RecallResponse.Advice;
import io.github.qalpha.elasticsearch.search.RecallOverride;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.search.SearchRequest;
import org.elasticsearch.action.search.SearchResponse;
import org.elasticsearch.action.support.ContextPreservingActionListener;
import org.elasticsearch.action.support.SubscribableListener;
import org.elasticsearch.client.internal.Client;
import org.elasticsearch.common.util.concurrent.ThreadContext;
import org.elasticsearch.search.SearchHit;
import org.elasticsearch.search.builder.PointInTimeBuilder;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Compares ordinary searches with exact ones at one point in time. It sends one search at a time,
 * so as to leave a busy cluster to its users.
 */
final class Measurement {
  /** The values of the {@code recall} option that are tried, beside the target itself. */
  private static final double[] OPTIONS = {
    0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.96, 0.97, 0.98, 0.99, 0.995, 0.999
  };

  private final Client client;
  private final PointInTimeBuilder pointInTime;
  private final RecallRequest request;
  private final MeasuredField field;
  private final Searches searches;

  /** The client's requests must be children of a task, which fail once that is cancelled. */
  Measurement(
      Client client, PointInTimeBuilder pointInTime, RecallRequest request, MeasuredField field) {
    this.client = client;
    this.pointInTime = pointInTime;
    this.request = request;
    this.field = field;
    this.searches = new Searches(request, field);
  }

  /** Samples documents if no queries are given. */
  void run(List<TestQuery> given, ActionListener<RecallResponse> listener) {
    (given.isEmpty()
            ? SubscribableListener.newForked(this::sample)
            : SubscribableListener.newSucceeded(given))
        .<List<Truth>>andThen((next, queries) -> inTurn(queries, this::findTruth, next))
        .andThenApply(this::answerable)
        .<RecallResponse>andThen((next, truths) -> report(truths, next))
        .addListener(listener);
  }

  private void sample(ActionListener<List<TestQuery>> listener) {
    search(
        searches.sample(),
        null,
        listener.map(
            sample -> Arrays.stream(sample.getHits().getHits()).map(searches::queryOf).toList()));
  }

  private void findTruth(TestQuery query, ActionListener<Truth> listener) {
    search(searches.exact(query), null, listener.map(hits -> Truth.of(query, scoresOf(hits))));
  }

  private List<Truth> answerable(List<Truth> truths) {
    List<Truth> answerable = truths.stream().filter(truth -> truth.size() > 0).toList();
    if (answerable.isEmpty()) {
      throw new IllegalArgumentException(
          "no query has a neighbour in field [%s]; index and refresh some vectors, or widen [filter]%s"
              .formatted(
                  field.path(),
                  field.nestedPath() == null ? "" : ", which must select top-level documents"));
    }
    return answerable;
  }

  private void report(List<Truth> truths, ActionListener<RecallResponse> listener) {
    measure(
        truths,
        null,
        listener.delegateFailureAndWrap(
            (next, recalls) ->
                advise(truths, next.map(advice -> new RecallResponse(request, recalls, advice)))));
  }

  private void advise(List<Truth> truths, ActionListener<@Nullable Advice> listener) {
    if (field.targetRecall().isEmpty()) {
      listener.onResponse(null);
      return;
    }
    double own = field.targetRecall().getAsDouble();
    double target = Objects.requireNonNullElse(request.target(), own);
    List<Double> options =
        DoubleStream.concat(Arrays.stream(OPTIONS), DoubleStream.of(own))
            .sorted()
            .distinct()
            .boxed()
            .toList();
    bisect(truths, options, new Advice(target, null), listener);
  }

  /** Looks among ascending options for one lower than the best so far that reaches the target. */
  private void bisect(
      List<Truth> truths,
      List<Double> options,
      Advice best,
      ActionListener<@Nullable Advice> listener) {
    if (options.isEmpty()) {
      listener.onResponse(best);
      return;
    }
    int middle = options.size() / 2;
    Double option = options.get(middle);
    measure(
        truths,
        option,
        listener.delegateFailureAndWrap(
            (next, recalls) -> {
              if (recalls.mean() >= best.target()) {
                bisect(truths, options.subList(0, middle), new Advice(best.target(), option), next);
              } else {
                bisect(truths, options.subList(middle + 1, options.size()), best, next);
              }
            }));
  }

  private void measure(
      List<Truth> truths, @Nullable Double option, ActionListener<Recalls> listener) {
    BiConsumer<Truth, ActionListener<Double>> recall =
        (truth, next) ->
            search(
                searches.ordinary(truth.query()),
                option,
                next.map(hits -> truth.recallOf(scoresOf(hits))));
    inTurn(truths, recall, listener.map(Recalls::new));
  }

  private void search(
      SearchSourceBuilder body, @Nullable Double option, ActionListener<SearchResponse> listener) {
    SearchRequest search =
        new SearchRequest()
            .source(body.trackTotalHits(false).pointInTimeBuilder(pointInTime))
            .allowPartialSearchResults(false)
            .requestCache(false);
    ThreadContext context = client.threadPool().getThreadContext();
    ActionListener<SearchResponse> restoring =
        ContextPreservingActionListener.wrapPreservingContext(listener, context);
    ThreadContext.StoredContext before = context.newStoredContext();
    try (before) {
      SearchCounters.leaveOut(context);
      if (option != null && request.target() != null) {
        RecallOverride.replaceOptions(context, option);
      } else if (option != null) {
        RecallOverride.addToOptions(context, option);
      }
      client.search(search, restoring);
    }
  }

  private static double[] scoresOf(SearchResponse response) {
    return Arrays.stream(response.getHits().getHits()).mapToDouble(SearchHit::getScore).toArray();
  }

  private static <T, R> void inTurn(
      List<T> items, BiConsumer<T, ActionListener<R>> step, ActionListener<List<R>> listener) {
    continueInTurn(items, step, new ArrayList<>(), listener);
  }

  /** Each search answers on another thread, so the stack does not grow. */
  private static <T, R> void continueInTurn(
      List<T> items,
      BiConsumer<T, ActionListener<R>> step,
      List<R> results,
      ActionListener<List<R>> listener) {
    if (results.size() == items.size()) {
      listener.onResponse(results);
      return;
    }
    step.accept(
        items.get(results.size()),
        listener.delegateFailureAndWrap(
            (next, result) -> {
              results.add(result);
              continueInTurn(items, step, results, next);
            }));
  }
}
