package io.github.qalpha.core.search;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.quantizer.AtomProducts;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** What all searches share that use one model, in whichever segment. */
public final class SearchedModel {
  /** Threads that meet in a slot only lose the saving. */
  private static final int SLOTS = 64;

  private final Model model;
  private final float weightSpread;
  private final AtomicReferenceArray<@Nullable WeakReference<LastQuery>> lastQueries =
      new AtomicReferenceArray<>(SLOTS);
  private SoftReference<AtomProducts> products = new SoftReference<>(null);
  private @Nullable CodedQuery origin;

  private record LastQuery(long thread, float[] vector, CodedQuery coded) {}

  public SearchedModel(Model model) {
    this.model = model;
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

  /**
   * The query, coded anew unless it is this thread's last one. Lucene's own queries bring it to one
   * segment after another, and carry nothing between them that could hold it.
   */
  CodedQuery recalled(float[] query) {
    long thread = Thread.currentThread().threadId();
    int slot = (int) (thread % SLOTS);
    WeakReference<LastQuery> kept = lastQueries.get(slot);
    LastQuery last = kept == null ? null : kept.get();
    if (last == null || last.thread() != thread || !Arrays.equals(last.vector(), query)) {
      last = new LastQuery(thread, query.clone(), new CodedQuery(this, query));
      lastQueries.set(slot, new WeakReference<>(last));
    }
    return last.coded();
  }

  /** The user's origin, from which cosines are measured. Only its final fields may be used. */
  CodedQuery origin() {
    CodedQuery known = origin;
    if (known == null) {
      // Threads may race to make equal ones.
      known = new CodedQuery(this, new float[model.dimensions()]);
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
