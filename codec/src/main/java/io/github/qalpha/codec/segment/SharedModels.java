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
 * can share.
 *
 * <p>Open segments own the models. Lucene opens each segment by itself, and gives it nothing that
 * belongs to the whole reader, so they find each other here, by weak references alone.
 */
final class SharedModels {
  private static final Map<ByteBuffer, WeakReference<SearchedModel>> BY_DIGEST = new HashMap<>();

  private SharedModels() {}

  static SearchedModel parse(byte[] stored) {
    ByteBuffer digest = digest(stored);
    SearchedModel known = find(digest);
    if (known != null) {
      return known;
    }
    // Outside the lock, so that no thread waits for another's parsing.
    Model parsed = ModelReader.fromBytes(stored);
    SearchedModel common =
        intern(
            digest(ModelWriter.quantizerBytes(parsed)), new SearchedModel(parsed.withoutLists()));
    return intern(digest, common.twin(parsed));
  }

  private static synchronized @Nullable SearchedModel find(ByteBuffer digest) {
    WeakReference<SearchedModel> entry = BY_DIGEST.get(digest);
    return entry == null ? null : entry.get();
  }

  private static synchronized SearchedModel intern(ByteBuffer digest, SearchedModel fresh) {
    SearchedModel known = find(digest);
    if (known != null) {
      return known;
    }
    BY_DIGEST.values().removeIf(entry -> entry.refersTo(null));
    BY_DIGEST.put(digest, new WeakReference<>(fresh));
    return fresh;
  }

  private static ByteBuffer digest(byte[] stored) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(stored));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM must have SHA-256", e);
    }
  }
}
