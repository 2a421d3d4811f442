package dev.warren.internal.multicast;

import java.util.function.ToIntFunction;

/**
 * Bounds on a member's memory and frames. One value can serve any number of members.
 *
 * @param sizeOf a payload's size in bytes, which must be cheap and must not change
 * @param windowBytes a sender with this much unconfirmed may not broadcast
 * @param frameBytes a frame carries this much at most, or else a single payload
 * @param heldBytes how much may wait for a newer view
 */
public record Limits<P>(
    ToIntFunction<P> sizeOf, long windowBytes, long frameBytes, long heldBytes) {
  /** Added to each payload and each held frame, so that empty ones are bounded too. */
  public static final int OVERHEAD_BYTES = 32;

  public Limits {
    if (windowBytes <= 0 || frameBytes <= 0 || heldBytes <= 0) {
      throw new IllegalArgumentException("each limit must be positive");
    }
  }

  /** A window of 16 MiB, frames of 1 MiB, and 256 MiB held. */
  public static <P> Limits<P> defaults(ToIntFunction<P> sizeOf) {
    return new Limits<>(sizeOf, 16L << 20, 1L << 20, 256L << 20);
  }

  long weightOf(P payload) {
    return (long) sizeOf.applyAsInt(payload) + OVERHEAD_BYTES;
  }
}
