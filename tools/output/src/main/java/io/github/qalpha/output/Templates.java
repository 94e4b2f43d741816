package io.github.qalpha.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Escapers;
import com.samskivert.mustache.Mustache;
import java.io.InputStreamReader;
import java.util.Objects;

/** Fills the Mustache templates that lie beside a record's class. */
public final class Templates {
  private Templates() {}

  /** Values are escaped for a page if the name ends in .html, and else for a terminal. */
  public static String fill(String name, Record view) {
    Mustache.TemplateLoader loader =
        each ->
            new InputStreamReader(
                Objects.requireNonNull(view.getClass().getResourceAsStream(each)), UTF_8);
    return Mustache.compiler()
        .withLoader(loader)
        .withFormatter(Templates::format)
        .withEscaper(name.endsWith(".html") ? Escapers.HTML : Text::printable)
        .loadTemplate(name)
        .execute(view);
  }

  private static String format(Object value) {
    if (value instanceof Double number && number < 100) {
      return Text.format("%.3g", number);
    }
    return value instanceof Number number ? Text.count(number.doubleValue()) : value.toString();
  }
}
