package dev.warren.internal.membership;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs an operator's request on a thread that may be busy for long. */
final class Tasks {
  /** Lets a task that ends at its deadline give its own reason. */
  private static final Duration GRACE = Duration.ofMillis(100);

  private Tasks() {}

  /** Ends by the deadline. A task that has not begun by then never does. */
  static CompletableFuture<Void> runBy(
      Deadline deadline, Executor thread, String what, Runnable task) {
    var claimed = new AtomicBoolean();
    CompletableFuture<Void> run;
    try {
      run =
          CompletableFuture.runAsync(
              () -> {
                if (claimed.compareAndSet(false, true)) {
                  task.run();
                }
              },
              thread);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(notBegun(what));
    }
    return run.orTimeout(deadline.remaining().plus(GRACE).toNanos(), TimeUnit.NANOSECONDS)
        .exceptionallyCompose(
            failure -> {
              if (!(Futures.cause(failure) instanceof TimeoutException)) {
                return CompletableFuture.failedFuture(failure);
              }
              throw claimed.compareAndSet(false, true)
                  ? notBegun(what)
                  : new WarrenException(
                      ErrorCode.OUTCOME_UNKNOWN,
                      what + " did not finish in time, and may still take effect");
            });
  }

  private static WarrenException notBegun(String what) {
    return new WarrenException(
        ErrorCode.UNAVAILABLE,
        what + " could not begin, since the node is busy or stopping; nothing was changed");
  }
}
