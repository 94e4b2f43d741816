package io.github.qalpha.elasticsearch.mapping;

import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.QalphaOptions.Raw;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A value of {@code meta.qalpha} or {@code index.qalpha.options}. */
public sealed interface FieldOptions {
  /** The field keeps Elasticsearch's own format. */
  enum Off implements FieldOptions {
    INSTANCE;

    @Override
    public String toString() {
      return "off";
    }
  }

  /** The field has Qalpha's format. */
  sealed interface Coded extends FieldOptions {
    QalphaOptions options();
  }

  /** The shard trains its own dictionaries. */
  record Trained(QalphaOptions options) implements Coded {
    @Override
    public String toString() {
      return options.toString();
    }
  }

  /** Segments take their dictionaries from a file in the node's config folder. */
  record Pretrained(String model, QalphaOptions options) implements Coded {
    private static final String KEY = "model=";
    private static final Pattern FILE_NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");

    public Pretrained {
      if (!FILE_NAME.matcher(model).matches()) {
        throw new IllegalArgumentException(
            "model ["
                + model
                + "] must name a file in config/qalpha, with letters, digits, '.', '_' and '-'");
      }
    }

    @Override
    public String toString() {
      return options + "," + KEY + model;
    }
  }

  /** Reads {@code off}, or the codec's option string with an optional {@code model=NAME}. */
  static FieldOptions parse(String text) {
    if (isOff(text)) {
      return Off.INSTANCE;
    }
    List<String> models = new ArrayList<>();
    List<String> rest = new ArrayList<>();
    for (String part : text.split(",", -1)) {
      if (part.strip().startsWith(Pretrained.KEY)) {
        models.add(part.strip().substring(Pretrained.KEY.length()));
      } else {
        rest.add(part);
      }
    }
    if (models.isEmpty()) {
      return new Trained(lossless(text));
    }
    if (models.size() > 1) {
      throw new IllegalArgumentException("model is given more than once; keep one");
    }
    return new Pretrained(
        models.getFirst(), rest.isEmpty() ? QalphaOptions.AUTO : lossless(String.join(",", rest)));
  }

  /** Unlike {@link #parse}, this takes any text. */
  static boolean isOff(String text) {
    return text.strip().equals(Off.INSTANCE.toString());
  }

  private static QalphaOptions lossless(String text) {
    QalphaOptions options = QalphaOptions.parse(text);
    return switch (options.raw()) {
      case OFF -> throw changesSource("raw=off drops", "remove it");
      case INT8 -> throw changesSource("raw=int8 rounds", "remove it");
      case EXACT, BFLOAT16 -> options;
    };
  }

  /**
   * These options, with raw vectors as wide as the field's elements.
   *
   * @throws IllegalArgumentException if they ask for narrower ones
   */
  default FieldOptions fittedTo(MappedField field) {
    if (this instanceof Trained trained) {
      return new Trained(fit(trained.options(), field));
    }
    if (this instanceof Pretrained pretrained) {
      return new Pretrained(pretrained.model(), fit(pretrained.options(), field));
    }
    return this;
  }

  /** As {@link #fittedTo}, for the codec's options. */
  static QalphaOptions fit(QalphaOptions options, MappedField field) {
    if (field.hasElementType("bfloat16")) {
      return options.withRaw(Raw.BFLOAT16);
    }
    if (options.raw() == Raw.BFLOAT16 && !field.hasElementType("byte")) {
      throw changesSource(
          "raw=bfloat16 rounds",
          "remove it; a new field with element_type [bfloat16] takes two bytes a dimension");
    }
    return options;
  }

  private static IllegalArgumentException changesSource(String cause, String fix) {
    return new IllegalArgumentException(
        cause + " the vectors from which Elasticsearch rebuilds _source; " + fix);
  }
}
