package io.github.qalpha.core.options;

/**
 * The search keys of an option string, parsed once. A key that was not given is zero.
 *
 * @param vectors the option {@code t}
 * @param oversample the option {@code rescore}, if it is a number
 */
public record SearchOptions(
    double recall,
    int probes,
    int vectors,
    double oversample,
    boolean rescoreOff,
    int prune,
    int layers) {
  private static final double DEFAULT_RECALL = 0.95;
  public static final SearchOptions NONE = of(Options.AUTO);

  public static SearchOptions of(Options options) {
    boolean off = options.is(Key.RESCORE, Word.OFF);
    return new SearchOptions(
        options.decimal(Key.RECALL, 0),
        options.integer(Key.PROBES, 0),
        options.integer(Key.T, 0),
        options.decimal(Key.RESCORE, 0),
        off,
        options.integer(Key.PRUNE, 0),
        options.integer(Key.LAYERS, 0));
  }

  public double recallOrDefault() {
    return recall > 0 ? recall : DEFAULT_RECALL;
  }

  public boolean setsProbing() {
    return probes > 0 || vectors > 0;
  }

  public boolean setsRescoring() {
    return oversample > 0 || rescoreOff;
  }
}
