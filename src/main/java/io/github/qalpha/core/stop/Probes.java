package io.github.qalpha.core.stop;

/**
 * The least that the options {@code probes} and {@code t} make a search visit in a segment. How
 * they grow with k and under a filter is part of their meaning.
 *
 * @param growsWithK whether {@code lists} is meant for ten results, as a segment's default is
 */
public record Probes(int lists, int vectors, boolean growsWithK) {
  /** Takes the share of the vectors that pass the filter. */
  public ProbeRule rule(int k, double accepted) {
    double leastLists = Math.floor(lists * (growsWithK ? growth(k) : 1)) * widening(accepted);
    double leastVectors = vectors * widening(accepted);
    return (walk, toKth) ->
        walk.countedLists() < leastLists || walk.countedVectors() < leastVectors;
  }

  Probes widened(double factor) {
    int k = (int) (factor * Calibration.K);
    return growsWithK ? new Probes((int) (lists * growth(k)), vectors, true) : this;
  }

  /** The work for {@code k} results, over that for ten. */
  static double growth(int k) {
    return k <= Calibration.K ? 1 : Math.pow((k + 40.0) / (Calibration.K + 40), 0.9);
  }

  /** The work when only a share of the vectors passes a filter, over that when all do. */
  static double widening(double accepted) {
    return accepted >= 1 ? 1 : Math.pow(accepted, -0.4);
  }
}
