package dev.warren.internal.admin;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.HostPort;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes connections past the limit as they are accepted. Other hosts cannot use up this host's.
 */
public final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  /** What a connection holds before its first request is understood is counted nowhere else. */
  public static final int CONNECTIONS_MAX =
      (int) Math.min(512, Runtime.getRuntime().maxMemory() >> 21);

  private static final Logger LOG = LoggerFactory.getLogger(ConnectionLimit.class);
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(1);

  private final String key;
  private final Semaphore ownHost = new Semaphore(CONNECTIONS_MAX);
  private final Semaphore otherHosts = new Semaphore(CONNECTIONS_MAX);
  private final Map<InetSocketAddress, SocketChannel> open = new ConcurrentHashMap<>();
  private Deadline nextWarning = Deadline.after(Duration.ZERO);

  /** For one listener, which the configuration key names. */
  public ConnectionLimit(String key) {
    this.key = key;
  }

  public static WarrenException cannotListen(HostPort listener, String key, String reason) {
    return new WarrenException(
        ErrorCode.UNAVAILABLE, "cannot listen on " + listener + " (" + key + "): " + reason);
  }

  public ServerChannel newListener() {
    ServerChannel listener = new NioServerSocketChannel();
    listener.pipeline().addFirst(this);
    return listener;
  }

  List<SocketChannel> open() {
    return List.copyOf(open.values());
  }

  /** Closes a client's connection at once, whatever waits to be sent on it. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for it.
  void drop(InetSocketAddress client) {
    SocketChannel connection = open.get(client);
    if (connection != null) {
      connection.pipeline().firstContext().close();
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Adding a listener returns the same future.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    SocketChannel connection = (SocketChannel) accepted;
    Origin origin = new Origin(connection.remoteAddress(), connection.localAddress());
    Semaphore room = origin.isOwnHost() ? ownHost : otherHosts;
    if (room.tryAcquire()) {
      open.put(origin.client(), connection);
      connection
          .closeFuture()
          .addListener(
              closed -> {
                open.remove(origin.client(), connection);
                room.release();
              });
      context.fireChannelRead(connection);
      return;
    }
    // It has no event loop yet, which an ordinary close needs.
    connection.unsafe().closeForcibly();
    if (nextWarning.hasPassed()) {
      nextWarning = Deadline.after(WARNING_INTERVAL);
      LOG.warn(
          "Closing new connections to {} from {}, since {} are open",
          key,
          origin.isOwnHost() ? "this host" : "other hosts",
          CONNECTIONS_MAX);
    }
  }
}
