package io.github.qalpha.elasticsearch;

import io.github.qalpha.codec.QalphaVectorsFormat;
import io.github.qalpha.elasticsearch.engine.EngineChoice;
import io.github.qalpha.elasticsearch.engine.ModelBreaker;
import io.github.qalpha.elasticsearch.engine.QalphaEngine;
import io.github.qalpha.elasticsearch.engine.WarmUp;
import io.github.qalpha.elasticsearch.guard.MappingGuard;
import io.github.qalpha.elasticsearch.guard.OptInGuard;
import io.github.qalpha.elasticsearch.guard.PluginAllocationDecider;
import io.github.qalpha.elasticsearch.guard.PluginNodes;
import io.github.qalpha.elasticsearch.guard.RecoveryGuard;
import io.github.qalpha.elasticsearch.guard.RequestGuard;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.ModelStore;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import io.github.qalpha.elasticsearch.recall.RestRecallAction;
import io.github.qalpha.elasticsearch.recall.TransportRecallAction;
import io.github.qalpha.elasticsearch.search.ExplainInterceptor;
import io.github.qalpha.elasticsearch.search.RecallExt;
import io.github.qalpha.elasticsearch.search.RecallExtFilter;
import io.github.qalpha.elasticsearch.search.RequestCacheCleaner;
import io.github.qalpha.elasticsearch.search.ShardSearchListener;
import io.github.qalpha.elasticsearch.search.WholeIndicesFilter;
import io.github.qalpha.elasticsearch.stats.RestStatsAction;
import io.github.qalpha.elasticsearch.stats.StatsRequest;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.elasticsearch.action.support.ActionFilter;
import org.elasticsearch.cluster.node.DiscoveryNodes;
import org.elasticsearch.cluster.routing.allocation.decider.AllocationDecider;
import org.elasticsearch.common.breaker.CircuitBreaker;
import org.elasticsearch.common.io.stream.NamedWriteableRegistry;
import org.elasticsearch.common.settings.ClusterSettings;
import org.elasticsearch.common.settings.Setting;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.common.util.concurrent.ThreadContext;
import org.elasticsearch.features.NodeFeature;
import org.elasticsearch.index.IndexModule;
import org.elasticsearch.index.IndexSettingProvider;
import org.elasticsearch.index.IndexSettings;
import org.elasticsearch.index.engine.EngineFactory;
import org.elasticsearch.index.mapper.MetadataFieldMapper;
import org.elasticsearch.indices.breaker.BreakerSettings;
import org.elasticsearch.logging.LogManager;
import org.elasticsearch.node.Node;
import org.elasticsearch.plugins.ActionPlugin;
import org.elasticsearch.plugins.CircuitBreakerPlugin;
import org.elasticsearch.plugins.ClusterPlugin;
import org.elasticsearch.plugins.EnginePlugin;
import org.elasticsearch.plugins.MapperPlugin;
import org.elasticsearch.plugins.NetworkPlugin;
import org.elasticsearch.plugins.Plugin;
import org.elasticsearch.plugins.SearchPlugin;
import org.elasticsearch.rest.RestHandler;
import org.elasticsearch.transport.TransportInterceptor;

/** The entry point that Elasticsearch loads. */
@SuppressWarnings("deprecation") // NetworkPlugin is the only way to see a request reach a shard
public final class QalphaPlugin extends Plugin
    implements ActionPlugin,
        CircuitBreakerPlugin,
        ClusterPlugin,
        EnginePlugin,
        MapperPlugin,
        NetworkPlugin,
        SearchPlugin {
  private final ModelBreaker modelBreaker = new ModelBreaker();
  private final WarmUp warmUp = new WarmUp();
  private final MappingRules rules;
  private List<ActionFilter> actionFilters = List.of();
  private List<TransportInterceptor> interceptors = List.of();

  /** Called by the node, with its settings and config folder. */
  public QalphaPlugin(Settings settings, Path configFolder) {
    rules = new MappingRules(new ModelStore(configFolder, Node.NODE_NAME_SETTING.get(settings)));
  }

  @Override
  public Collection<?> createComponents(PluginServices services) {
    LogManager.getLogger(QalphaPlugin.class).info("kernels [{}]", QalphaVectorsFormat.kernels());
    actionFilters =
        List.of(
            new RequestGuard(services, rules),
            new RecallExtFilter(services.threadPool()),
            new WholeIndicesFilter(services));
    interceptors =
        List.of(new ExplainInterceptor(services), new RecoveryGuard(services.indicesService()));
    services.clusterService().addListener(new RequestCacheCleaner(services.indicesService()));
    return List.of();
  }

  @Override
  public BreakerSettings getCircuitBreaker(Settings settings) {
    return new BreakerSettings(ModelBreaker.NAME, Runtime.getRuntime().maxMemory(), 1);
  }

  @Override
  public void setCircuitBreaker(CircuitBreaker breaker) {
    modelBreaker.chargeTo(breaker);
  }

  @Override
  public List<SearchExtSpec<?>> getSearchExts() {
    return List.of(new SearchExtSpec<>(RecallExt.NAME, RecallExt::new, RecallExt::parse));
  }

  @Override
  public Settings additionalSettings() {
    return PluginNodes.MARK;
  }

  @Override
  public Collection<AllocationDecider> createAllocationDeciders(
      Settings settings, ClusterSettings clusterSettings) {
    return List.of(new PluginAllocationDecider());
  }

  @Override
  public void onIndexModule(IndexModule index) {
    if (QalphaSettings.ENABLED.get(index.getSettings())) {
      index.addSearchOperationListener(new ShardSearchListener());
      index.addIndexEventListener(warmUp);
    }
  }

  @Override
  public List<Setting<?>> getSettings() {
    return QalphaSettings.ALL;
  }

  @Override
  public Optional<EngineFactory> getEngineFactory(IndexSettings index) {
    return EngineChoice.isQalpha(index)
        ? Optional.of(config -> QalphaEngine.open(config, rules, modelBreaker))
        : Optional.empty();
  }

  @Override
  @SuppressWarnings("NullAway") // the parser takes null to mean that an index has no such field
  public Map<String, MetadataFieldMapper.TypeParser> getMetadataMappers() {
    return Map.of(
        MappingGuard.NAME,
        new MetadataFieldMapper.FixedTypeParser(
            context -> MappingGuard.of(context.getIndexSettings(), rules)));
  }

  @Override
  public Collection<IndexSettingProvider> getAdditionalIndexSettingProviders(
      IndexSettingProvider.Parameters parameters) {
    return List.of(new OptInGuard(parameters, rules));
  }

  @Override
  public Collection<ActionFilter> getActionFilters() {
    return actionFilters;
  }

  @Override
  public List<TransportInterceptor> getTransportInterceptors(
      NamedWriteableRegistry registry, ThreadContext context) {
    return interceptors;
  }

  @Override
  public Collection<ActionHandler> getActions() {
    return List.of(
        new ActionHandler(StatsRequest.ACTION, TransportStatsAction.class),
        new ActionHandler(TransportRecallAction.TYPE, TransportRecallAction.class));
  }

  @Override
  public Collection<RestHandler> getRestHandlers(
      RestHandlersServices services,
      Supplier<DiscoveryNodes> nodes,
      Predicate<NodeFeature> clusterSupportsFeature) {
    return List.of(new RestStatsAction(), new RestRecallAction());
  }
}
