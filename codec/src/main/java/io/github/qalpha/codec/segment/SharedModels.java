package io.github.qalpha.codec.segment;

import io.github.qalpha.core.model.ModelReader;
import io.github.qalpha.core.search.SearchedModel;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.Map;

/**
 * Gives open segments whose stored models are the same bytes one object, which saves heap and tells
 * a search what work they can share. A model is forgotten with the last segment that holds it.
 */
final class SharedModels {
  private static final Map<ByteBuffer, WeakReference<SearchedModel>> BY_DIGEST = new HashMap<>();

  private SharedModels() {}

  static SearchedModel parse(byte[] stored) {
    ByteBuffer digest = digest(stored);
    // Parsed even if it is known, so that no thread waits for another's parsing.
    SearchedModel parsed = new SearchedModel(ModelReader.fromBytes(stored));
    synchronized (BY_DIGEST) {
      WeakReference<SearchedModel> known = BY_DIGEST.get(digest);
      SearchedModel shared = known == null ? null : known.get();
      if (shared != null) {
        return shared;
      }
      BY_DIGEST.values().removeIf(model -> model.refersTo(null));
      BY_DIGEST.put(digest, new WeakReference<>(parsed));
      return parsed;
    }
  }

  private static ByteBuffer digest(byte[] stored) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(stored));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM must have SHA-256", e);
    }
  }
}
