package dev.warren.internal.store.state;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Time-outs for futures that nearly always end first. The JDK's would wake a thread for each; these
 * reach its timer only when they draw near. One that is shorter than the time between sweeps may be
 * that much late. Thread-safe.
 */
public final class Timeouts implements AutoCloseable {
  private static final Duration NEAR = Duration.ofMillis(200);

  private final Map<CompletableFuture<?>, Deadline> distant = new ConcurrentHashMap<>();
  private volatile boolean closed;

  /** Returns the future, which now fails with a {@link TimeoutException} at the deadline. */
  @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
  public <T extends @Nullable Object> CompletableFuture<T> limit(
      CompletableFuture<T> future, Deadline deadline) {
    if (!future.isDone()) {
      distant.put(future, deadline);
      Futures.onEnd(future, value -> distant.remove(future), failure -> distant.remove(future));
      if (closed) {
        sweep();
      }
    }
    return future;
  }

  /** Call it several times in {@link #NEAR}. */
  @SuppressWarnings({
    "CollectionUndefinedEquality",
    "FutureReturnValueIgnored"
  }) // It is the same future.
  public void sweep() {
    distant.forEach(
        (future, deadline) -> {
          if (closed || deadline.remaining().compareTo(NEAR) < 0) {
            distant.remove(future);
            future.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS);
          }
        });
  }

  /** No more sweeps are needed. Every time-out still comes. */
  @Override
  public void close() {
    closed = true;
    sweep();
  }
}
