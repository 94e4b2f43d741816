package io.github.qalpha.core.scan;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.quantizer.AtomProducts;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * What all searches share that use one model. Models that differ only in their lists share memos.
 */
public final class SearchedModel {
  /** Queries that meet in a slot only lose the saving. */
  private static final int SLOTS = 61;

  private final Model model;
  private final float weightSpread;
  private final AtomicReferenceArray<@Nullable WeakReference<Memo>> memos;

  /** Held so that whoever gave out the shared parts can find them for the next segment. */
  @SuppressWarnings("unused")
  private final @Nullable SearchedModel source;

  private SoftReference<AtomProducts> products = new SoftReference<>(null);
  private @Nullable CodedQuery origin;

  private record Memo(float[] vector, CodedQuery coded) {}

  public SearchedModel(Model model) {
    this(model, null);
  }

  private SearchedModel(Model model, @Nullable SearchedModel source) {
    this.model = model;
    this.source = source;
    this.memos = source == null ? new AtomicReferenceArray<>(SLOTS) : source.memos;
    float[] weights = model.quantizer().weights().values();
    double squares = 0;
    for (float weight : weights) {
      squares += Math.pow(weight - 1, 2);
    }
    this.weightSpread = (float) Math.sqrt(squares / weights.length);
  }

  /** A model whose center, basis and dictionaries equal this one's, and are then held once. */
  public SearchedModel twin(Model other) {
    return new SearchedModel(other.sharingQuantizerOf(model), this);
  }

  public Model model() {
    return model;
  }

  /**
   * The coded query, memoized by its values. Lucene's own queries bring a vector to one segment
   * after another, on any thread, and carry nothing between them that could hold its table.
   */
  public CodedQuery memoized(float[] query) {
    int slot = Math.floorMod(Arrays.hashCode(query), SLOTS);
    WeakReference<Memo> kept = memos.get(slot);
    Memo memo = kept == null ? null : kept.get();
    if (memo == null || !Arrays.equals(memo.vector(), query)) {
      memo = new Memo(query.clone(), new CodedQuery(this, query));
      memos.set(slot, new WeakReference<>(memo));
    }
    return equals(memo.coded().shared()) ? memo.coded() : memo.coded().under(this);
  }

  /** The user's origin, from which cosines are measured. */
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
