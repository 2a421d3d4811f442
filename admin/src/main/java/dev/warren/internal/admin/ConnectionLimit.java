package dev.warren.internal.admin;

import dev.warren.internal.common.HostPort;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.util.concurrent.Semaphore;

/**
 * Closes connections past the limit as they are accepted. Other hosts cannot use up this host's.
 */
public final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  static final int CONNECTIONS_MAX = 512;

  private final Semaphore ownHost = new Semaphore(CONNECTIONS_MAX);
  private final Semaphore otherHosts = new Semaphore(CONNECTIONS_MAX);

  public static WarrenException cannotListen(HostPort listener, String key, String reason) {
    return new WarrenException(
        ErrorCode.UNAVAILABLE, "cannot listen on " + listener + " (" + key + "): " + reason);
  }

  public static ServerChannel newListener() {
    ServerChannel listener = new NioServerSocketChannel();
    listener.pipeline().addFirst(new ConnectionLimit());
    return listener;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Adding a listener returns the same future.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    SocketChannel connection = (SocketChannel) accepted;
    Origin origin = new Origin(connection.remoteAddress(), connection.localAddress());
    Semaphore room = origin.isOwnHost() ? ownHost : otherHosts;
    if (room.tryAcquire()) {
      connection.closeFuture().addListener(closed -> room.release());
      context.fireChannelRead(connection);
    } else {
      // It has no event loop yet, which an ordinary close needs.
      connection.unsafe().closeForcibly();
    }
  }
}
