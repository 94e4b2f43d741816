package io.github.qalpha.core.search;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.quantizer.AtomProducts;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What all searches of one segment's codes share. */
public final class CodeIndex {
  private final Model model;
  private final Cells cells;
  private final int[] giants;
  private final float weightSpread;
  private SoftReference<AtomProducts> products = new SoftReference<>(null);
  private @Nullable CodedQuery origin;

  public CodeIndex(Model model, Cells cells, int[] giants) {
    this.giants = giants;
    this.model = model;
    this.cells = cells;
    float[] weights = model.quantizer().weights().values();
    double squares = 0;
    for (float weight : weights) {
      squares += Math.pow(weight - 1, 2);
    }
    this.weightSpread = (float) Math.sqrt(squares / weights.length);
  }

  public Model model() {
    return model;
  }

  public Cells cells() {
    return cells;
  }

  /** The ascending slots of the {@link Giants}. */
  public int[] giants() {
    return giants;
  }

  boolean isGiant(int slot) {
    return Arrays.binarySearch(giants, slot) >= 0;
  }

  /** The user's origin, from which cosines are measured. */
  CodedQuery origin() {
    CodedQuery known = origin;
    if (known == null) {
      // Threads may race to make equal ones, which are immutable.
      known = new CodedQuery(model, new float[model.dimensions()]);
      origin = known;
    }
    return known;
  }

  /** How far weights typically are from one. */
  float weightSpread() {
    return weightSpread;
  }

  /** Tabulated on first use, and again if the heap ran short: only exact norms need them. */
  synchronized AtomProducts products() {
    AtomProducts kept = products.get();
    if (kept == null) {
      kept = AtomProducts.of(model.quantizer());
      products = new SoftReference<>(kept);
    }
    return kept;
  }
}
