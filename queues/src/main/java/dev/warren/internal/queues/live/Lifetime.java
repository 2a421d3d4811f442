package dev.warren.internal.queues.live;

import dev.warren.internal.queues.QueueSettings;

/** Decides when an auto-delete queue, or one that expires, is no longer wanted. */
final class Lifetime {
  /**
   * When the last consumer vanishes just after the queue was declared again, that is its client
   * coming back elsewhere, and it has this long to consume.
   */
  private static final long FAILOVER_MILLIS = 10_000;

  private static final long REPRIEVE_MILLIS = 1000;

  private boolean used;
  private long lastUseMillis;
  private long awaitedUntilMillis;

  Lifetime(long nowMillis, boolean usedBefore) {
    lastUseMillis = nowMillis;
    used = usedBefore;
    awaitedUntilMillis = usedBefore ? nowMillis + FAILOVER_MILLIS : 0;
  }

  void onUse(long nowMillis) {
    lastUseMillis = nowMillis;
  }

  void onDeclared(long nowMillis) {
    onUse(nowMillis);
    awaitedUntilMillis = nowMillis + FAILOVER_MILLIS;
  }

  /** Returns whether it is the first. */
  boolean onConsumer() {
    boolean first = !used;
    used = true;
    awaitedUntilMillis = 0;
    return first;
  }

  boolean isUsed() {
    return used;
  }

  /** Takes whether a consumer that is cut off comes back by itself. */
  void onLastConsumerGone(long nowMillis, boolean orderly, boolean resumes) {
    onUse(nowMillis);
    if (orderly) {
      awaitedUntilMillis = 0;
    } else if (resumes) {
      awaitedUntilMillis = nowMillis + FAILOVER_MILLIS;
    }
  }

  boolean hasExpired(QueueSettings settings, long nowMillis) {
    return expiryMillis(settings) <= nowMillis;
  }

  /** Starts the time again, with a margin so that the shortest does not keep a thread busy. */
  void reprieve(long nowMillis) {
    onUse(nowMillis + REPRIEVE_MILLIS);
  }

  private long expiryMillis(QueueSettings settings) {
    return settings.expiresMillis() == QueueSettings.UNLIMITED
        ? Long.MAX_VALUE
        : lastUseMillis + settings.expiresMillis();
  }

  /** When a queue without consumers is to be deleted. */
  long endMillis(QueueSettings settings) {
    long expiry = expiryMillis(settings);
    return settings.autoDelete() && used ? Math.min(expiry, awaitedUntilMillis) : expiry;
  }
}
