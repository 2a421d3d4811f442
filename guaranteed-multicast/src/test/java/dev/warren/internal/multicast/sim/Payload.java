package dev.warren.internal.multicast.sim;

/** A message that knows where it belongs, so that a listener can tell a wrong one. */
record Payload(String sender, long number, int bytes) {
  static final int BYTES_MAX = 100;

  @Override
  public String toString() {
    return "#" + number;
  }
}
