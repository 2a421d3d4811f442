package dev.warren.internal.store.state;

import dev.warren.internal.common.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A log index that only rises, and those who wait for it. Thread-safe. */
public final class IndexWaiters {
  private final NavigableMap<Long, Set<CompletableFuture<Void>>> waiters = new TreeMap<>();
  private volatile long reached = -1;

  public long reached() {
    return reached;
  }

  /** Completes once the index is reached, or fails with a {@link TimeoutException}. */
  public CompletableFuture<Void> await(long index, Duration timeout) {
    return await(index).orTimeout(timeout.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** The caller must limit the wait, by failing the future. */
  public CompletableFuture<Void> await(long index) {
    var waiter = new CompletableFuture<Void>();
    synchronized (this) {
      if (reached >= index) {
        return CompletableFuture.completedFuture(null);
      }
      waiters
          .computeIfAbsent(index, unused -> Collections.newSetFromMap(new IdentityHashMap<>()))
          .add(waiter);
    }
    Futures.onEnd(waiter, done -> {}, late -> forget(index, waiter));
    return waiter;
  }

  public void advanceTo(long index) {
    synchronized (this) {
      reached = Math.max(reached, index);
    }
    release(index);
  }

  /** Lets those who wait for this index or less go on, whether or not it was reached. */
  public void release(long index) {
    List<CompletableFuture<Void>> ready = new ArrayList<>();
    synchronized (this) {
      var due = waiters.headMap(index, true);
      due.values().forEach(ready::addAll);
      due.clear();
    }
    ready.forEach(waiter -> waiter.complete(null));
  }

  @SuppressWarnings("CollectionUndefinedEquality") // The sets go by identity.
  private synchronized void forget(long index, CompletableFuture<Void> waiter) {
    waiters.computeIfPresent(
        index, (unused, set) -> set.remove(waiter) && set.isEmpty() ? null : set);
  }
}
