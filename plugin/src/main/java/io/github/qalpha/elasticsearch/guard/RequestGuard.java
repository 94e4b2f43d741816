package io.github.qalpha.elasticsearch.guard;

import io.github.qalpha.elasticsearch.engine.EngineChoice;
import io.github.qalpha.elasticsearch.mapping.FieldOptions;
import io.github.qalpha.elasticsearch.mapping.MappedField;
import io.github.qalpha.elasticsearch.mapping.MappingRules;
import io.github.qalpha.elasticsearch.mapping.QalphaSettings;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionRequest;
import org.elasticsearch.action.admin.cluster.snapshots.restore.RestoreSnapshotRequest;
import org.elasticsearch.action.admin.indices.create.CreateIndexRequest;
import org.elasticsearch.action.admin.indices.mapping.put.PutMappingRequest;
import org.elasticsearch.action.admin.indices.rollover.RolloverRequest;
import org.elasticsearch.action.admin.indices.settings.put.UpdateSettingsRequest;
import org.elasticsearch.action.admin.indices.shrink.ResizeRequest;
import org.elasticsearch.action.admin.indices.template.put.PutComponentTemplateAction;
import org.elasticsearch.action.admin.indices.template.put.PutIndexTemplateRequest;
import org.elasticsearch.action.admin.indices.template.put.TransportPutComposableIndexTemplateAction;
import org.elasticsearch.action.support.ActionFilter;
import org.elasticsearch.cluster.metadata.IndexMetadata;
import org.elasticsearch.cluster.metadata.IndexNameExpressionResolver;
import org.elasticsearch.cluster.metadata.ProjectMetadata;
import org.elasticsearch.cluster.metadata.Template;
import org.elasticsearch.common.compress.CompressedXContent;
import org.elasticsearch.common.regex.Regex;
import org.elasticsearch.common.settings.Setting;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.index.Index;
import org.elasticsearch.plugins.Plugin.PluginServices;
import org.jspecify.annotations.Nullable;

/**
 * Checks what a request itself says, before anything has changed. Only here do model files and the
 * other nodes' plugins count, so neither can stop a rollover, a write or a recovery that merely
 * inherits its options.
 */
public final class RequestGuard extends ActionFilter.Simple {
  private final PluginServices node;
  private final MappingRules rules;

  public RequestGuard(PluginServices node, MappingRules rules) {
    this.node = node;
    this.rules = rules;
  }

  /** After security, so that an error tells nothing to a user without the privilege. */
  @Override
  public int order() {
    return 0;
  }

  @Override
  protected boolean apply(String action, ActionRequest request, ActionListener<?> listener) {
    try {
      check(request);
      return true;
    } catch (IOException | IllegalArgumentException e) {
      listener.onFailure(e);
      return false;
    }
  }

  private void check(ActionRequest request) throws IOException {
    if (request instanceof CreateIndexRequest create) {
      checkNewIndex(create);
    } else if (request instanceof RolloverRequest rollover) {
      checkNewIndex(rollover.getCreateIndexRequest());
    } else if (request instanceof ResizeRequest resize) {
      checkNewIndex(resize.getTargetIndexRequest());
    } else if (request instanceof RestoreSnapshotRequest restore) {
      checkNewIndex(restore.indexSettings(), List.of());
    } else if (request instanceof UpdateSettingsRequest update) {
      checkUpdate(update);
    } else if (request instanceof PutMappingRequest put && put.getConcreteIndex() == null) {
      // Shards name a concrete index, when a document or a recovery extends its mapping.
      checkMapping(put);
    } else if (request instanceof TransportPutComposableIndexTemplateAction.Request put) {
      Template template = put.indexTemplate().template();
      if (template != null) {
        rules.checkModels(fieldsOf(template.mappings()), normalized(template.settings()));
      }
    } else if (request instanceof PutComponentTemplateAction.Request put) {
      Template template = put.componentTemplate().template();
      checkPartialTemplate(template.settings(), fieldsOf(template.mappings()));
    } else if (request instanceof PutIndexTemplateRequest put) {
      checkPartialTemplate(put.settings(), fieldsOf(put.mappings()));
    }
  }

  private void checkNewIndex(CreateIndexRequest request) throws IOException {
    checkNewIndex(request.settings(), fieldsOf(request.mappings()));
  }

  private void checkNewIndex(Settings given, List<MappedField> fields) {
    Settings settings = normalized(given);
    // A restore would archive a value that does not parse, and say nothing.
    QalphaSettings.ALL.forEach(setting -> setting.get(settings));
    if (!QalphaSettings.keysIn(settings).isEmpty()) {
      PluginNodes.requireEverywhere(node.clusterService().state().nodes());
    }
    rules.checkModels(fields, settings);
  }

  /** Such a template may get its settings from another, so only its fields' own options count. */
  private void checkPartialTemplate(@Nullable Settings settings, List<MappedField> fields) {
    rules.checkModels(fields, normalized(settings));
    fields.stream()
        .filter(field -> field.options() != null)
        .forEach(field -> rules.plan(field, FieldOptions.Off.INSTANCE));
  }

  private void checkMapping(PutMappingRequest request) throws IOException {
    List<MappedField> given =
        fieldsOf(request.source()).stream().filter(field -> field.options() != null).toList();
    if (given.isEmpty()) {
      return;
    }
    ProjectMetadata project = project();
    forEachIndex(
        project,
        targets(project, request),
        index -> {
          if (EngineChoice.needsAnother(index)) {
            return;
          }
          List<MappedField> present = MappedField.declaredIn(index);
          List<MappedField> changed =
              given.stream().filter(f -> present.stream().noneMatch(f::asksTheSameAs)).toList();
          // An enabled index has a MappingGuard, which also knows the parameters' defaults.
          if (!QalphaSettings.ENABLED.get(index.getSettings())) {
            rules.faults(changed, Settings.EMPTY).refuseAny();
          }
          rules.checkModels(changed, Settings.EMPTY);
        });
  }

  private Index[] targets(ProjectMetadata project, PutMappingRequest request) {
    IndexNameExpressionResolver names = node.indexNameExpressionResolver();
    if (!request.writeIndexOnly()) {
      return names.concreteIndices(project, request);
    }
    return Stream.of(request.indices())
        .map(name -> names.concreteWriteIndex(project, request.indicesOptions(), name, true, true))
        .filter(Objects::nonNull)
        .toArray(Index[]::new);
  }

  private void checkUpdate(UpdateSettingsRequest request) {
    Settings update = normalized(request.settings());
    String[] patterns = update.keySet().toArray(String[]::new);
    List<String> keys =
        QalphaSettings.ALL.stream()
            .map(Setting::getKey)
            .filter(key -> Regex.simpleMatch(patterns, key))
            .toList();
    if (keys.isEmpty()) {
      return;
    }
    ProjectMetadata project = project();
    forEachIndex(
        project,
        node.indexNameExpressionResolver().concreteIndices(project, request),
        index -> checkChange(index, updated(index, update, keys, request.isPreserveExisting())));
  }

  private static Settings updated(
      IndexMetadata index, Settings update, List<String> keys, boolean preserveExisting) {
    Settings.Builder updated = Settings.builder().put(index.getSettings());
    for (String key : keys) {
      // A wildcard can only reset settings, and the static one only while the index is closed.
      boolean outOfReach =
          key.equals(QalphaSettings.ENABLED.getKey())
              && !update.keySet().contains(key)
              && index.getState() == IndexMetadata.State.OPEN;
      if (update.hasValue(key)) {
        updated.copy(key, update);
      } else if (!outOfReach) {
        updated.remove(key);
      }
    }
    return (preserveExisting ? updated.put(index.getSettings()) : updated).build();
  }

  private void checkChange(IndexMetadata index, Settings after) {
    Settings before = index.getSettings();
    if (QalphaSettings.keysIn(before).isEmpty() && !QalphaSettings.keysIn(after).isEmpty()) {
      PluginNodes.requireEverywhere(node.clusterService().state().nodes());
    }
    if (EngineChoice.needsAnother(index)) {
      return;
    }
    List<MappedField> fields = MappedField.declaredIn(index);
    rules.faults(fields, after).since(rules.faults(fields, before)).refuseAny();
    String options = QalphaSettings.OPTIONS.getKey();
    if (!Objects.equals(before.get(options), after.get(options))) {
      rules.checkModels(List.of(), after);
    }
  }

  private static void forEachIndex(
      ProjectMetadata project, Index[] indices, Consumer<IndexMetadata> check) {
    for (Index index : indices) {
      try {
        check.accept(project.getIndexSafe(index));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("index [" + index.getName() + "]: " + e.getMessage());
      }
    }
  }

  private ProjectMetadata project() {
    return node.projectResolver().getProjectMetadata(node.clusterService().state());
  }

  private static Settings normalized(@Nullable Settings settings) {
    return settings == null
        ? Settings.EMPTY
        : Settings.builder()
            .put(settings)
            .normalizePrefix(IndexMetadata.INDEX_SETTING_PREFIX)
            .build();
  }

  private static List<MappedField> fieldsOf(@Nullable String mapping) throws IOException {
    return mapping == null ? List.of() : fieldsOf(new CompressedXContent(mapping));
  }

  private static List<MappedField> fieldsOf(@Nullable CompressedXContent mapping) {
    return mapping == null ? List.of() : MappedField.declaredIn(mapping);
  }
}
