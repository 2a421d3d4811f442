package dev.warren.system.campaign;

import dev.warren.internal.common.Deadline;
import io.grpc.StatusRuntimeException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The campaign's two ways of waiting. */
final class Pace {
  private static final Duration POLL = Duration.ofMillis(100);

  private Pace() {}

  /** For the length of a fault or a client's rate, never for something to happen. */
  static void pause(Duration length) {
    for (Deadline end = Deadline.after(length); !end.hasPassed(); ) {
      LockSupport.parkNanos(end.remaining().toNanos());
    }
  }

  /** Whether the condition came true in time. A call that fails counts as not yet. */
  static boolean within(Duration patience, BooleanSupplier condition) {
    for (Deadline end = Deadline.after(patience); !holds(condition); pause(POLL)) {
      if (end.hasPassed()) {
        return false;
      }
    }
    return true;
  }

  static boolean holds(BooleanSupplier condition) {
    try {
      return condition.getAsBoolean();
    } catch (StatusRuntimeException | UncheckedIOException notYet) {
      return false;
    }
  }
}
