package dev.warren.internal.common;

import java.time.Duration;

/** A moment on the monotonic clock. */
public record Deadline(long nanoTime) {
  private static final Duration LONGEST = Duration.ofDays(365);

  public static Deadline after(Duration timeout) {
    return new Deadline(
        System.nanoTime() + (timeout.compareTo(LONGEST) > 0 ? LONGEST : timeout).toNanos());
  }

  public boolean hasPassed() {
    return System.nanoTime() - nanoTime >= 0;
  }

  /** Never negative. */
  public Duration remaining() {
    return Duration.ofNanos(Math.max(0, nanoTime - System.nanoTime()));
  }

  /** What remains, or the cap if that is less. */
  public Duration remainingUpTo(Duration cap) {
    Duration remaining = remaining();
    return remaining.compareTo(cap) < 0 ? remaining : cap;
  }
}
