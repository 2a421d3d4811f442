package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.common.Futures;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Ends the wait for a queue whose node neither answers nor is known to be down. */
final class Outcomes {
  /** Lets the store's own time-out, which can say more, come first. */
  private static final Duration GRACE = Duration.ofMillis(100);

  private Outcomes() {}

  static <T> CompletableFuture<T> within(Call call, String what, CompletableFuture<T> action) {
    return action
        .copy()
        .orTimeout(call.timeout().plus(GRACE).toNanos(), TimeUnit.NANOSECONDS)
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    Futures.cause(failure) instanceof TimeoutException
                        ? new WarrenException(
                            ErrorCode.OUTCOME_UNKNOWN,
                            "a queue did not answer in time; " + what + " may still take effect")
                        : failure));
  }
}
