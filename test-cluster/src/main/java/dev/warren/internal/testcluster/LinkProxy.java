package dev.warren.internal.testcluster;

import dev.warren.internal.common.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries the connections that one node makes to another, over two wires that a test can cut. */
public final class LinkProxy implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LinkProxy.class);

  private final ServerSocket listener;
  private final int targetPort;
  private final Wire outward;
  private final Wire back;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(Threads.named("test-proxy"));
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  public LinkProxy(int port, int targetPort, Wire outward, Wire back) throws IOException {
    this.listener = new ServerSocket(port, 50, InetAddress.getLoopbackAddress());
    this.targetPort = targetPort;
    this.outward = outward;
    this.back = back;
    threads.execute(this::acceptAll);
  }

  public int port() {
    return listener.getLocalPort();
  }

  private void acceptAll() {
    try {
      while (true) {
        Socket caller = listener.accept();
        sockets.add(caller);
        threads.execute(() -> relay(caller));
      }
    } catch (IOException | RejectedExecutionException e) {
      LOG.trace("The proxy has closed", e);
    }
  }

  private void relay(Socket caller) {
    Socket target = new Socket();
    sockets.add(target);
    try (caller;
        target) {
      outward.pass();
      target.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), targetPort));
      threads.execute(() -> copy(target, caller, back));
      copy(caller, target, outward);
    } catch (IOException | InterruptedException | RejectedExecutionException e) {
      LOG.trace("A connection has ended", e);
    } finally {
      sockets.remove(caller);
      sockets.remove(target);
    }
  }

  private static void copy(Socket from, Socket to, Wire wire) {
    byte[] buffer = new byte[1 << 16];
    try (to) {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; ) {
        count = readOrEnd(from, buffer);
        // The news that a connection has closed cannot cross a cut either.
        wire.pass();
        to.getOutputStream().write(buffer, 0, Math.max(count, 0));
      }
    } catch (IOException | InterruptedException e) {
      LOG.trace("A connection has ended", e);
    }
  }

  private static int readOrEnd(Socket socket, byte[] buffer) {
    try {
      return socket.getInputStream().read(buffer);
    } catch (IOException reset) {
      return -1;
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
