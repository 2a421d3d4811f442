package dev.warren.internal.auth.backend;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Runs one backend's blocking calls on threads of its own, each within a time. Logins have a pool
 * apart from checks, so that strangers cannot crowd out those who are connected.
 */
public final class CallPool implements AutoCloseable {
  public static final int THREADS = 64;
  public static final int WAITING_MAX = 4096;

  private final ExecutorService threads;

  public CallPool(String backend, int threadsMax) {
    threads = Threads.pool("auth-" + backend, threadsMax, WAITING_MAX);
  }

  /** The time includes the wait for a thread. */
  public <T> CompletableFuture<T> run(Callable<T> call, Duration timeout) {
    var result = new CompletableFuture<T>();
    Future<?> task;
    try {
      task = threads.submit(() -> complete(result, call));
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(
          new IOException(
              threads.isShutdown()
                  ? "the node is stopping"
                  : WAITING_MAX + " calls are waiting already"));
    }
    return result
        .orTimeout(timeout.toNanos(), TimeUnit.NANOSECONDS)
        .exceptionallyCompose(
            failure -> {
              if (!(failure instanceof TimeoutException)) {
                return CompletableFuture.failedFuture(failure);
              }
              task.cancel(true);
              return CompletableFuture.failedFuture(
                  new IOException("no answer within " + timeout.toMillis() + " ms"));
            });
  }

  private static <T> void complete(CompletableFuture<T> result, Callable<T> call) {
    try {
      result.complete(requireNonNull(call.call(), "its answer is null"));
    } catch (Exception | LinkageError | AssertionError | StackOverflowError failure) {
      result.completeExceptionally(failure);
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
