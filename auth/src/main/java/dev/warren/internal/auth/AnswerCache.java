package dev.warren.internal.auth;

import dev.warren.auth.AuthCacheStore;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Keeps answers for a time, and lets those who miss together share one call. Failures are not kept.
 */
final class AnswerCache {
  /** A call that was under way when the cache was cleared stores its answer where nobody looks. */
  private record Key(long generation, Object question) {}

  private record Kept(Object answer, Deadline end) {}

  private final AuthCacheStore store;
  private final AuthSettings.Cache settings;
  private final Map<Key, CompletableFuture<Object>> underWay = new ConcurrentHashMap<>();
  private final AtomicLong generation = new AtomicLong();
  private final Counter hits;
  private final Counter shared;
  private final Counter misses;

  AnswerCache(AuthCacheStore store, AuthSettings.Cache settings, MeterRegistry meters) {
    this.store = store;
    this.settings = settings;
    hits = counter(meters, "hit");
    shared = counter(meters, "shared");
    misses = counter(meters, "miss");
  }

  private static Counter counter(MeterRegistry meters, String result) {
    return Counter.builder("warren.auth.cache.requests")
        .description("Questions to the cache; a shared one waited for another's call")
        .tag("result", result)
        .register(meters);
  }

  <T> CompletableFuture<T> get(
      Object question, Class<T> type, Supplier<CompletableFuture<T>> call, Predicate<T> allows) {
    var key = new Key(generation.get(), question);
    var answer = new CompletableFuture<Object>();
    // The call is claimed first, or one that ended between the look and the claim would be made
    // again.
    CompletableFuture<Object> other = underWay.putIfAbsent(key, answer);
    if (other != null) {
      shared.increment();
      return other.thenApply(type::cast);
    }
    Futures.onEnd(
        CompletableFuture.completedFuture(key)
            .thenCompose(claimed -> lookUp(key, type, call, allows)),
        value -> {
          underWay.remove(key);
          answer.complete(value);
        },
        failure -> {
          underWay.remove(key);
          answer.completeExceptionally(failure);
        });
    return answer.thenApply(type::cast);
  }

  private <T> CompletableFuture<T> lookUp(
      Key key, Class<T> type, Supplier<CompletableFuture<T>> call, Predicate<T> allows) {
    if (store.get(key) instanceof Kept kept && !kept.end().hasPassed()) {
      hits.increment();
      return CompletableFuture.completedFuture(type.cast(kept.answer()));
    }
    misses.increment();
    return call.get()
        .thenApply(
            answer -> {
              if (settings.keepsRefusals() || allows.test(answer)) {
                store.put(
                    key,
                    new Kept(answer, Deadline.after(settings.timeToLive())),
                    settings.timeToLive());
              }
              return answer;
            });
  }

  void clear() {
    generation.incrementAndGet();
    store.clear();
  }
}
