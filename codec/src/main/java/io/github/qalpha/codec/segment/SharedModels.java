package io.github.qalpha.codec.segment;

import io.github.qalpha.core.model.Model;
import io.github.qalpha.core.model.ModelReader;
import io.github.qalpha.core.model.ModelWriter;
import io.github.qalpha.core.scan.SearchedModel;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives segments whose stored models are the same bytes one object, and models that differ only in
 * their lists one center, basis and quantizer. That saves heap, and tells a search what work they
 * can share. A model is forgotten with the last segment or writer that holds it.
 */
public final class SharedModels {
  private static final Map<ByteBuffer, Entry> BY_DIGEST = new HashMap<>();

  private record Entry(
      ByteBuffer quantizerDigest,
      WeakReference<Model> model,
      WeakReference<SearchedModel> shared) {}

  private SharedModels() {}

  /** The object that readers will hold for a model that is about to be written. */
  public static Model intern(Model model) {
    return parse(ModelWriter.toBytes(model)).model();
  }

  static SearchedModel parse(byte[] stored) {
    ByteBuffer digest = digest(stored);
    SearchedModel known = find(digest);
    if (known != null) {
      return known;
    }
    // Outside the lock, so that no thread waits for another's parsing.
    Model parsed = ModelReader.fromBytes(stored);
    return add(digest, digest(ModelWriter.quantizerBytes(parsed)), parsed);
  }

  private static synchronized @Nullable SearchedModel find(ByteBuffer digest) {
    Entry entry = BY_DIGEST.get(digest);
    Model model = entry == null ? null : entry.model().get();
    if (entry == null || model == null) {
      return null;
    }
    SearchedModel shared = entry.shared().get();
    return shared != null ? shared : put(digest, entry.quantizerDigest(), model);
  }

  private static synchronized SearchedModel add(
      ByteBuffer digest, ByteBuffer quantizerDigest, Model parsed) {
    SearchedModel known = find(digest);
    if (known != null) {
      return known;
    }
    BY_DIGEST.values().removeIf(entry -> entry.model().refersTo(null));
    for (Entry entry : BY_DIGEST.values()) {
      Model twin = entry.model().get();
      if (twin != null && entry.quantizerDigest().equals(quantizerDigest)) {
        return put(digest, quantizerDigest, parsed.sharingQuantizerOf(twin));
      }
    }
    return put(digest, quantizerDigest, parsed);
  }

  private static SearchedModel put(ByteBuffer digest, ByteBuffer quantizerDigest, Model model) {
    SearchedModel shared = new SearchedModel(model);
    BY_DIGEST.put(
        digest,
        new Entry(quantizerDigest, new WeakReference<>(model), new WeakReference<>(shared)));
    return shared;
  }

  private static ByteBuffer digest(byte[] stored) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(stored));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM must have SHA-256", e);
    }
  }
}
