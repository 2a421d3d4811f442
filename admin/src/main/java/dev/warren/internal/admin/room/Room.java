package dev.warren.internal.admin.room;

import dev.warren.internal.broker.BusyException;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.function.BooleanSupplier;

/**
 * The memory that requests and their answers may hold at once, in the heap and in sockets' buffers.
 * Large claims cannot use all of it, and small ones leave a little more for the host's
 * administrator, so a node that is flooded can still be looked at. Thread-safe.
 */
public final class Room {
  /** A claim of up to this many bytes is small. */
  public static final int SMALL_BYTES = 128 << 10;

  private final long largeBytesMax;
  private final BooleanSupplier isMemoryShort;
  private long largeBytes;
  private long smallBytes;
  private long refusedBytes;

  /** While memory is short, large claims get a quarter of their room. */
  public Room(long largeBytesMax, BooleanSupplier isMemoryShort) {
    this.largeBytesMax = largeBytesMax;
    this.isMemoryShort = isMemoryShort;
  }

  /** The most that one claim can ever get. */
  public long claimBytesMax() {
    return largeBytesMax;
  }

  public synchronized long heldBytes() {
    return largeBytes + smallBytes + refusedBytes;
  }

  /** An empty claim, which its maker must release. */
  public Claim claim(boolean favoured) {
    return new Claim(this, favoured);
  }

  /**
   * Makes a claim of one size into one of another, or refuses. A refused claim stops competing in
   * the same step, or requests that grow side by side would all be refused for each other's sake.
   */
  synchronized void grow(long from, long to, boolean favoured) {
    if (to <= largeBytesMax && fits(from, to, favoured)) {
      resize(from, to);
      return;
    }
    add(from, -from);
    refusedBytes += from;
    throw to > largeBytesMax ? tooLarge() : full();
  }

  private boolean fits(long from, long to, boolean favoured) {
    long ceiling = ceiling();
    // Refused claims are about to be released. So much of them is overlooked, in case they are not.
    long lingering = Math.max(0, refusedBytes - ceiling);
    if (to > SMALL_BYTES) {
      return largeBytes + lingering + smallBytes + to - from <= ceiling;
    }
    long spare = largeBytesMax / 4 + (favoured ? largeBytesMax / 8 : 0);
    // What was forced past the ceiling does not take the small claims' room.
    long others = Math.min(largeBytes, ceiling) + lingering;
    // Refused claims hold back more of their kind, but never the administrator.
    long counted = favoured ? Math.min(others, ceiling) : others;
    return counted + smallBytes + to - from <= ceiling + spare;
  }

  synchronized void addRefused(long change) {
    refusedBytes += change;
  }

  synchronized void resize(long from, long to) {
    add(from, -from);
    add(to, to);
  }

  private void add(long size, long change) {
    if (size > SMALL_BYTES) {
      largeBytes += change;
    } else {
      smallBytes += change;
    }
  }

  /** For work whose size is not known until it is too late to refuse it. */
  synchronized void requireHalfFree() {
    if (largeBytes > ceiling() / 2) {
      throw full();
    }
  }

  private long ceiling() {
    return isMemoryShort.getAsBoolean() ? largeBytesMax / 4 : largeBytesMax;
  }

  private WarrenException tooLarge() {
    return new WarrenException(
        ErrorCode.LIMIT_REACHED,
        "the request needs more than the %d MiB that this node has for admin requests; split it, ask for less, or give the node a larger heap"
            .formatted(largeBytesMax >> 20));
  }

  private BusyException full() {
    return new BusyException(
        "this node's memory for admin requests is full"
            + (isMemoryShort.getAsBoolean() ? ", and smaller during its memory alarm" : ""));
  }
}
