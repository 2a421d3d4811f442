package dev.warren.internal.testcluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Random;

/** Finds free loopback ports below the range from which the system numbers outgoing connections. */
public final class Ports {
  private static final int FIRST = 27_000;
  private static final int COUNT = 5_000;

  private int cursor = new Random().nextInt(COUNT);

  /** A port that is free now, and that this object has not given out lately. */
  public synchronized int next() {
    for (int tries = 0; tries < COUNT; tries++) {
      cursor = (cursor + 1) % COUNT;
      if (isFree(FIRST + cursor)) {
        return FIRST + cursor;
      }
    }
    throw new IllegalStateException(
        "no port from " + FIRST + " to " + (FIRST + COUNT - 1) + " is free");
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
