package dev.warren.internal.testcluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Hands out loopback ports below the range from which the system numbers outgoing connections. It
 * claims them in blocks, by listening on a block's first port, so that clusters in other threads
 * and processes never take a port whose node is down for the moment.
 */
public final class Ports implements AutoCloseable {
  private static final int FIRST = 27_000;
  private static final int BLOCK_SIZE = 25;
  private static final int BLOCKS = 200;

  private final List<ServerSocket> claims = new ArrayList<>();
  private final Deque<Integer> unused = new ArrayDeque<>();

  public int next() throws IOException {
    while (unused.isEmpty()) {
      claimBlock();
    }
    return unused.remove();
  }

  private void claimBlock() throws IOException {
    int start = new Random().nextInt(BLOCKS);
    for (int tries = 0; tries < BLOCKS; tries++) {
      int first = FIRST + (start + tries) % BLOCKS * BLOCK_SIZE;
      ServerSocket claim = listen(first);
      if (claim != null) {
        claims.add(claim);
        for (int port = first + 1; port < first + BLOCK_SIZE; port++) {
          try (ServerSocket trial = listen(port)) {
            if (trial != null) {
              unused.add(port);
            }
          }
        }
        return;
      }
    }
    throw new IOException(
        "no ports from " + FIRST + " to " + (FIRST + BLOCKS * BLOCK_SIZE - 1) + " are free");
  }

  private static @Nullable ServerSocket listen(int port) {
    try {
      return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    } catch (IOException taken) {
      return null;
    }
  }

  @Override
  public void close() throws IOException {
    for (ServerSocket claim : claims) {
      claim.close();
    }
  }
}
