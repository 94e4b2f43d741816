package io.github.qalpha.elasticsearch;

import java.io.IOException;
import java.util.List;
import org.elasticsearch.action.ActionListener;
import org.elasticsearch.action.ActionRequest;
import org.elasticsearch.action.admin.indices.settings.put.UpdateSettingsRequest;
import org.elasticsearch.action.admin.indices.template.put.PutComponentTemplateAction;
import org.elasticsearch.action.admin.indices.template.put.PutIndexTemplateRequest;
import org.elasticsearch.action.support.ActionFilter;
import org.elasticsearch.cluster.metadata.IndexMetadata;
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
 * Checks the requests that no mapping hook sees in full: new settings for an existing mapping, and
 * templates that may get their settings from another template.
 */
final class RequestGuard extends ActionFilter.Simple {
  private final PluginServices node;
  private final MappingRules rules;

  RequestGuard(PluginServices node, MappingRules rules) {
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
      if (request instanceof UpdateSettingsRequest update) {
        checkUpdate(update);
      } else if (request instanceof PutComponentTemplateAction.Request put) {
        Template template = put.componentTemplate().template();
        checkPartialTemplate(template.mappings());
      } else if (request instanceof PutIndexTemplateRequest put && put.mappings() != null) {
        checkPartialTemplate(new CompressedXContent(put.mappings()));
      }
      return true;
    } catch (IOException | IllegalArgumentException e) {
      listener.onFailure(e);
      return false;
    }
  }

  private void checkPartialTemplate(@Nullable CompressedXContent mapping) {
    if (mapping != null) {
      MappedField.declaredIn(mapping).stream()
          .filter(field -> field.options() != null)
          .forEach(field -> rules.plan(field, FieldOptions.Off.INSTANCE));
    }
  }

  private void checkUpdate(UpdateSettingsRequest request) {
    Settings update =
        Settings.builder()
            .put(request.settings())
            .normalizePrefix(IndexMetadata.INDEX_SETTING_PREFIX)
            .build();
    List<String> changedKeys =
        QalphaSettings.ALL.stream()
            .map(Setting::getKey)
            .filter(key -> Regex.simpleMatch(update.keySet().toArray(String[]::new), key))
            .toList();
    if (changedKeys.isEmpty()) {
      return;
    }
    ProjectMetadata project =
        node.projectResolver().getProjectMetadata(node.clusterService().state());
    for (Index name : node.indexNameExpressionResolver().concreteIndices(project, request)) {
      IndexMetadata index = project.getIndexSafe(name);
      Settings.Builder updated = Settings.builder().put(index.getSettings());
      // A wildcard can only reset settings, which the null that it leaves here also does.
      changedKeys.forEach(key -> updated.put(key, update.get(key)));
      if (request.isPreserveExisting()) {
        updated.put(index.getSettings());
      }
      try {
        QalphaSettings.checkEnabledIfTuned(updated.build());
        rules.check(affectedFields(index, changedKeys), updated.build());
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("index [" + name.getName() + "]: " + e.getMessage());
      }
    }
  }

  /** A fault in a field that the change does not touch, such as a lost model, must not block it. */
  private static List<MappedField> affectedFields(IndexMetadata index, List<String> changedKeys) {
    boolean all = changedKeys.contains(QalphaSettings.ENABLED.getKey());
    boolean defaults = changedKeys.contains(QalphaSettings.OPTIONS.getKey());
    return MappedField.declaredIn(index).stream()
        .filter(field -> all || (defaults && field.options() == null))
        .toList();
  }
}
