package dev.warren.internal.admin.http;

/** Counts the bytes of requests and replies that a server holds. Owned by its network thread. */
final class HeldBodies {
  private final long bytesMax;
  private long bytes;

  HeldBodies(long bytesMax) {
    this.bytesMax = bytesMax;
  }

  boolean tryHold(int size) {
    boolean fits = size == 0 || bytes + size <= bytesMax;
    if (fits) {
      hold(size);
    }
    return fits;
  }

  /** Goes past the limit if need be, since a reply may hold messages that have left their queue. */
  void hold(int size) {
    bytes += size;
  }

  void release(int size) {
    bytes -= size;
  }
}
