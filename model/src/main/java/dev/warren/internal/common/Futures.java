package dev.warren.internal.common;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Waiting for futures and reading their failures without the JDK's wrappers. */
public final class Futures {
  private Futures() {}

  /** The failure that a future was completed with. */
  public static Throwable cause(Throwable failure) {
    Throwable cause = failure;
    while ((cause instanceof CompletionException || cause instanceof ExecutionException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  /** A failure's message, or its type if it has none. */
  public static String describe(Throwable failure) {
    Throwable cause = cause(failure);
    String message = cause.getMessage();
    return message != null ? message : cause.getClass().getSimpleName();
  }

  /** Waits for a future that has a deadline of its own, and throws what it failed with. */
  public static <T extends @Nullable Object> T join(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WarrenException(ErrorCode.OUTCOME_UNKNOWN, "interrupted while waiting", e);
    } catch (ExecutionException e) {
      if (cause(e) instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw new WarrenException(ErrorCode.INTERNAL, describe(e), e);
    }
  }

  /** Runs one of two actions when the future ends. */
  @SuppressWarnings("FutureReturnValueIgnored") // The last stage reports the action's own failure.
  public static <T extends @Nullable Object> void onEnd(
      CompletableFuture<T> future, Consumer<T> onValue, Consumer<Throwable> onFailure) {
    future.whenComplete(
        (value, failure) -> {
          try {
            if (failure == null) {
              onValue.accept(value);
            } else {
              onFailure.accept(cause(failure));
            }
          } catch (RuntimeException | Error bug) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
          }
        });
  }
}
