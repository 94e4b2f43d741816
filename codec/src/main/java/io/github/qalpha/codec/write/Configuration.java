package io.github.qalpha.codec.write;

import io.github.qalpha.codec.segment.Metrics;
import io.github.qalpha.core.QalphaOptions;
import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.Method;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.Word;
import org.apache.lucene.index.FieldInfo;
import org.jspecify.annotations.Nullable;

/**
 * What a format was made with.
 *
 * @param model null if the index trains its own
 */
public record Configuration(Options options, @Nullable Model model) {

  public static Configuration training(QalphaOptions options) {
    if (!options.keepsRawVectors()) {
      throw new IllegalArgumentException(
          "raw=off needs a pre-trained model, or every merge would lose more; pass a QalphaModel or remove raw=off");
    }
    return new Configuration(Options.parse(options.toString()), null);
  }

  public static Configuration pretrained(Model model, String given) {
    Options options = Options.parse(given);
    Options resolved = Options.parse(model.describe());
    if (options.method() != Method.AUTO && options.method() != resolved.method()) {
      throw new IllegalArgumentException(
          "the model is " + resolved + ", not " + options.method() + "; remove the method");
    }
    for (Key key : options.values().keySet()) {
      if (key.role() == Key.Role.TRAINING || key == Key.MIN) {
        throw new IllegalArgumentException(
            key
                + " has no effect with a pre-trained model ("
                + resolved
                + "); remove it, or train a model with it");
      }
    }
    if (options.integer(Key.COPIES, 1) > 1) {
      throw new IllegalArgumentException(
          "copies needs the lists that a segment learns for itself; remove copies, or the pre-trained model");
    }
    Limits.check(resolved.overriddenBy(options));
    return new Configuration(options, model);
  }

  public boolean codesOnly() {
    return options.is(Key.RAW, Word.OFF);
  }

  /**
   * Throws {@link IllegalArgumentException} if vectors of this field cannot be written as asked.
   */
  void check(FieldInfo field) {
    try {
      if (model == null) {
        Limits.check(options, field.getVectorDimension());
      } else {
        Metrics.checkFits(model, field.getVectorDimension(), field.getVectorSimilarityFunction());
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("field \"" + field.name + "\": " + e.getMessage(), e);
    }
  }

  @Override
  public String toString() {
    return model == null ? options.toString() : options + ", model=" + model.describe();
  }
}
