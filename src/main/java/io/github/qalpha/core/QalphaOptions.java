package io.github.qalpha.core;

import io.github.qalpha.core.options.Key;
import io.github.qalpha.core.options.Limits;
import io.github.qalpha.core.options.Options;
import io.github.qalpha.core.options.SearchOptions;
import io.github.qalpha.core.options.Word;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How vectors are coded and searched. Immutable. Whatever is not set is chosen from the data.
 *
 * <p>The text form, {@code METHOD[,key=value...]}, reaches every option; the {@code with} methods
 * are typed forms of the common ones. All throw {@link IllegalArgumentException}, naming the cause
 * and the fix, for values that are out of range or contradict each other.
 *
 * <pre>{@code
 * QalphaOptions.parse("rvq,m=8,p=256").equals(QalphaOptions.of(Method.RVQ).withM(8).withP(256))
 * }</pre>
 */
public final class QalphaOptions {
  /** Everything chosen from the data. */
  public static final QalphaOptions AUTO = new QalphaOptions(Options.AUTO);

  /** The family of quantizer. */
  public enum Method {
    /** Chosen from the data. */
    AUTO,
    /** Qα-PQ: one atom for each sub-vector. */
    PQ,
    /** Qα-OPQ: Qα-PQ after a learned rotation. */
    OPQ,
    /** Qα-RVQ: each atom codes what the earlier ones left. */
    RVQ;

    /** The name in an option string. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * How the vectors are kept for rescoring and reading back. All but the first are <b>lossy</b>.
   */
  public enum Raw {
    /** As they were given. */
    EXACT,
    /** Floats take two bytes each. Byte vectors stay exact. */
    BFLOAT16,
    /** Floats take a byte each, with a scale for each vector. Byte vectors stay exact. */
    INT8,
    /** Not at all: only the codes are kept, which needs a pre-trained model. */
    OFF;

    /** The value in an option string, which leaves {@code exact} unsaid. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Options options;

  private QalphaOptions(Options options) {
    Limits.check(options);
    this.options = options;
  }

  /** Reads an option string, such as {@code rvq,m=8,p=256}. */
  public static QalphaOptions parse(String text) {
    return new QalphaOptions(Options.parse(text));
  }

  /** A method with its defaults. */
  public static QalphaOptions of(Method method) {
    return new QalphaOptions(Options.parse(method.toString()));
  }

  /** The family of quantizer. */
  public Method method() {
    return Method.valueOf(options.method().name());
  }

  /** Sets {@code m}, the atoms in a code. */
  public QalphaOptions withM(int atomsPerCode) {
    return with(Key.M, atomsPerCode);
  }

  /** Sets {@code k}, the atoms in a dictionary. */
  public QalphaOptions withK(int atomsPerDictionary) {
    return with(Key.K, atomsPerDictionary);
  }

  /** Sets {@code p}, the size of the weight codebook; 1 gives codes without weights. */
  public QalphaOptions withP(int weightCodewords) {
    return with(Key.P, weightCodewords);
  }

  /** Sets {@code bytes}, the most that a code may take, in place of m, k and p. */
  public QalphaOptions withBytes(int bytes) {
    return with(Key.BYTES, bytes);
  }

  /** Sets {@code lists}, the number of inverted lists; 1 scans everything. */
  public QalphaOptions withLists(int lists) {
    return with(Key.LISTS, lists);
  }

  /**
   * Sets {@code copies}, the lists that hold each vector's code. More take more RAM and less time.
   */
  public QalphaOptions withCopies(int copies) {
    return with(Key.COPIES, copies);
  }

  /** Sets {@code probes}, the least number of lists that a search visits. */
  public QalphaOptions withProbes(int probes) {
    return with(Key.PROBES, probes);
  }

  /** Sets {@code rescore}, the candidates scored exactly for each result. */
  public QalphaOptions withRescore(double candidatesPerResult) {
    return with(Key.RESCORE, candidatesPerResult);
  }

  /** Sets {@code rescore=off}: scores come from the codes. */
  public QalphaOptions withoutRescoring() {
    return with(Key.RESCORE, "off");
  }

  /** Sets {@code recall}, the target that probes and rescoring are calibrated to. */
  public QalphaOptions withRecall(double recall) {
    return with(Key.RECALL, recall);
  }

  /** Sets {@code raw=off}. This is <b>lossy</b>: only the codes are kept, for good. */
  public QalphaOptions withoutRawVectors() {
    return withRaw(Raw.OFF);
  }

  /** Sets {@code raw}, or for {@link Raw#EXACT} removes it. */
  public QalphaOptions withRaw(Raw raw) {
    return raw == Raw.EXACT
        ? new QalphaOptions(options.keeping(key -> key != Key.RAW))
        : with(Key.RAW, raw);
  }

  private QalphaOptions with(Key key, Object value) {
    return new QalphaOptions(options.with(key, value));
  }

  /** False for {@code raw=off}. */
  public boolean keepsRawVectors() {
    return raw() != Raw.OFF;
  }

  /** How the raw vectors are kept. */
  public Raw raw() {
    return options.values().get(Key.RAW) instanceof Word word
        ? Raw.valueOf(word.name())
        : Raw.EXACT;
  }

  /** The recall that searches aim at, whether it was given or is the default. */
  public double recall() {
    return SearchOptions.of(options).recallOrDefault();
  }

  /** What was given for a key of the option string, such as {@code sample}, in canonical form. */
  public Optional<String> get(String key) {
    return options.text(key);
  }

  /** Throws if these options cannot code vectors of this many dimensions. */
  public void checkDimensions(int dimensions) {
    Limits.check(options, dimensions);
  }

  @Override
  @SuppressWarnings("exports") // Users need not have the annotation.
  public boolean equals(@Nullable Object other) {
    return other instanceof QalphaOptions that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  /** The canonical option string, which {@link #parse} reads back. */
  @Override
  public String toString() {
    return options.toString();
  }
}
