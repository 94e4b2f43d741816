package org.elasticsearch.xpack.core.template.resources;

import java.io.IOException;

/** Where X-Pack looks for its built-in index templates. Security needs none of them. */
public final class TemplateResources {
  private TemplateResources() {}

  /** Always throws. */
  @SuppressWarnings("DoNotCallSuggester") // X-Pack calls it
  public static String load(String name) throws IOException {
    throw new IOException("The test node has no built-in template " + name);
  }
}
