package io.github.qalpha.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Mustache;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Objects;

/** Mustache templates for HTML and SVG. They escape all text, since users name the files shown. */
public final class Templates {
  private Templates() {}

  /** Fills the template that lies beside a class. */
  public static String fill(Class<?> owner, String name, Map<String, Object> view)
      throws IOException {
    try (InputStream template = owner.getResourceAsStream(name)) {
      return Mustache.compiler()
          .escapeHTML(true)
          .compile(new String(Objects.requireNonNull(template).readAllBytes(), UTF_8))
          .execute(view);
    }
  }
}
