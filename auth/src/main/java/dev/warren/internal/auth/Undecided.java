package dev.warren.internal.auth;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Thrown, before anything is changed, by work that needs an answer which a backend has yet to give.
 */
public final class Undecided extends RuntimeException {
  /** Each round is one question to a backend, or one batch of vhosts. */
  static final int ROUNDS_MAX = 500;

  private static final long serialVersionUID = 1;

  private final transient CompletableFuture<?> decided;

  Undecided(CompletableFuture<?> decided) {
    super("a backend has yet to answer", null, false, false);
    this.decided = decided;
  }

  /** Never fails. */
  public CompletableFuture<?> decided() {
    return decided;
  }

  /**
   * Runs the work here, and again on the executor whenever it has had to wait. All its failures are
   * the future's.
   */
  public static <T extends @Nullable Object> CompletableFuture<T> retry(
      Supplier<CompletableFuture<T>> work, Executor executor) {
    return retry(work, executor, 1);
  }

  private static <T extends @Nullable Object> CompletableFuture<T> retry(
      Supplier<CompletableFuture<T>> work, Executor executor, int round) {
    try {
      return work.get();
    } catch (Undecided waiting) {
      if (round == ROUNDS_MAX) {
        return CompletableFuture.failedFuture(
            new WarrenException(
                ErrorCode.ACCESS_REFUSED,
                "the request needs more than " + ROUNDS_MAX + " checks of permissions"));
      }
      return waiting.decided.thenComposeAsync(answer -> retry(work, executor, round + 1), executor);
    } catch (RuntimeException failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }
}
