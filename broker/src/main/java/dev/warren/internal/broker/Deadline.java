package dev.warren.internal.broker;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;

/** When a request's time runs out. */
record Deadline(long startNanos, Duration timeout) {
  static Deadline after(Duration timeout) {
    return new Deadline(System.nanoTime(), timeout);
  }

  /** The time left for a write that has not been sent yet. */
  Duration remaining() {
    Duration left = timeout.minusNanos(System.nanoTime() - startNanos);
    if (left.isNegative() || left.isZero()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "the time-out of %s ms passed before the change was sent; nothing was changed"
              .formatted(timeout.toMillis()));
    }
    return left;
  }
}
