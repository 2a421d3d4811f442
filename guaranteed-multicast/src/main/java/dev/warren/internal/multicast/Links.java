package dev.warren.internal.multicast;

/** Carries one member's frames. */
public interface Links<P> {
  /**
   * Sends without waiting, and without calling the member back. Frames to one peer arrive in order.
   * If some may have been lost, the driver later calls {@link Member#linkReplaced}. If the peer
   * cannot be reached or no longer exists, it calls {@link Member#suspect}.
   */
  void send(String to, Frame<P> frame);
}
