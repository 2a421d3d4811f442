package dev.warren.auth;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Holds the cache's answers in one node's memory. It is found as an {@link AuthBackend} is, and
 * chosen by {@code auth_cache.cache_module}. Network threads call it, several at once, so it must
 * not block. It must bound its own size.
 */
public interface AuthCacheStore {
  String name();

  /** Null if there is nothing for the key. Keys compare by {@code equals}, and hold no password. */
  @Nullable Object get(Object key);

  /** The value is not used once its time to live is over, and may then be dropped. */
  void put(Object key, Object value, Duration timeToLive);

  void clear();
}
