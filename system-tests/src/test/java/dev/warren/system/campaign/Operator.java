package dev.warren.system.campaign;

import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Attempts an operation while the faults last, leaves the cluster to recover, and then finishes.
 */
final class Operator {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Operation operation;
  private final Random random;
  private final CompletableFuture<Void> duringFaults;
  private volatile boolean resting;
  private boolean done;
  private String lastFailure = "";

  Operator(Operation operation, Duration delay, long seed) {
    this.operation = operation;
    random = new Random(seed);
    duringFaults =
        CompletableFuture.runAsync(
            () -> {
              Pace.pause(delay);
              Pace.within(PATIENCE, () -> resting || attempt());
            },
            task -> new Thread(task, "operator").start());
  }

  private boolean attempt() {
    done = done || noting(() -> operation.attempt(random));
    return done;
  }

  private boolean noting(BooleanSupplier step) {
    try {
      return step.getAsBoolean();
    } catch (StatusRuntimeException failure) {
      lastFailure = failure.getMessage();
      return false;
    }
  }

  /** It starts no further attempt. */
  void rest() {
    resting = true;
  }

  /** A bad disk can stop one of the operation's nodes late, when it may be no member any more. */
  void finish(Faults faults) {
    duringFaults.join();
    if (!Pace.within(
        PATIENCE,
        () ->
            !faults.restartStopped(operation.subjects())
                && attempt()
                && noting(operation::conclude))) {
      throw new IllegalStateException(
          "cannot finish the "
              + operation.kind()
              + " of "
              + operation.subjects()
              + " on a healed cluster: "
              + lastFailure);
    }
  }
}
