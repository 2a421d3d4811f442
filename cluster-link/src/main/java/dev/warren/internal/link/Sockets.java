package dev.warren.internal.link;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.Threads;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.timeout.IdleStateHandler;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The link's thread, its listener and its dialler. */
final class Sockets implements AutoCloseable {
  private static final int ACCEPTED_MAX = 1024;
  private static final int PINGS_PER_SILENCE = 6;
  private static final int LOOKUP_THREADS = 4;

  private final LinkSettings settings;
  private final EventLoopGroup group;
  private final ExecutorService lookups;
  private @Nullable Channel listener;
  private final Map<Channel, Connection> accepted = new ConcurrentHashMap<>();
  private final PipeSockets pipes;

  Sockets(String nodeName, LinkSettings settings, PipeSockets pipes) {
    this.pipes = pipes;
    this.settings = settings;
    group =
        new MultiThreadIoEventLoopGroup(
            1, Threads.named(nodeName + "-link"), NioIoHandler.newFactory());
    lookups = Threads.pool(nodeName + "-lookup", LOOKUP_THREADS, ACCEPTED_MAX);
  }

  EventLoop loop() {
    return group.next();
  }

  /** Binds without accepting yet, and returns the port. */
  int bind(Supplier<Connection> connections) {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(group)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.AUTO_READ, false)
            .childHandler(pipeline(false, connections))
            .bind(settings.listener().resolve())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "cannot listen on "
              + settings.listener()
              + " (cluster.listener): "
              + Futures.describe(bound.cause()),
          bound.cause());
    }
    listener = bound.channel();
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  void accept() {
    requireNonNull(listener).config().setAutoRead(true);
  }

  void closeAccepted() {
    Map.copyOf(accepted)
        .forEach((channel, connection) -> connection.close(channel, "this node has been reset"));
  }

  void dial(HostPort address, DialledConnection connection) {
    try {
      Futures.onEnd(
          CompletableFuture.supplyAsync(address::resolve, lookups)
              .thenAcceptAsync(resolved -> connect(resolved, connection), loop()),
          unused -> {},
          closed -> {});
    } catch (RejectedExecutionException e) {
      connection.end("too many host names are being looked up");
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listener handles the result.
  private void connect(InetSocketAddress address, DialledConnection connection) {
    if (address.isUnresolved()) {
      connection.end("the host name is unknown");
      return;
    }
    new Bootstrap()
        .group(group)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) settings.silenceTimeout().toMillis())
        .handler(pipeline(true, () -> connection))
        .connect(address)
        .addListener(
            connected -> {
              if (!connected.isSuccess()) {
                Throwable cause = connected.cause();
                connection.end(
                    Futures.describe(cause.getCause() != null ? cause.getCause() : cause));
              }
            });
  }

  private ChannelInitializer<Channel> pipeline(boolean dialler, Supplier<Connection> connections) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        Connection connection = connections.get();
        addFraming(channel, settings, dialler);
        channel
            .pipeline()
            .addLast(
                new FlushConsolidationHandler(
                    FlushConsolidationHandler.DEFAULT_EXPLICIT_FLUSH_AFTER_FLUSHES, true),
                new FrameCodec(),
                connection);
        if (!dialler) {
          admit(channel, connection);
        }
      }
    };
  }

  /** Adds what lies beneath the frames: the watch for silence, and TLS. */
  static void addFraming(Channel channel, LinkSettings settings, boolean dialler) {
    long silenceMillis = settings.silenceTimeout().toMillis();
    channel
        .pipeline()
        .addLast(
            new IdleStateHandler(
                silenceMillis, silenceMillis / PINGS_PER_SILENCE, 0, TimeUnit.MILLISECONDS));
    LinkTls tls = settings.tls();
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(dialler, channel.alloc()));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail in a way that matters.
  private void admit(Channel channel, Connection connection) {
    Runnable endDemand = demandGreeting(channel, settings, connection);
    channel.closeFuture().addListener(closed -> accepted.remove(channel));
    accepted.put(channel, connection);
    channel
        .pipeline()
        .addFirst(
            pipes.sorter(
                () -> {
                  endDemand.run();
                  accepted.remove(channel);
                }));
    if (accepted.size() > ACCEPTED_MAX) {
      connection.close(channel, "there are " + ACCEPTED_MAX + " connections already");
    }
  }

  /**
   * A caller that drips bytes is never silent, so the greeting has a deadline, which this can end.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail in a way that matters.
  static Runnable demandGreeting(Channel channel, LinkSettings settings, Connection connection) {
    var timer =
        channel
            .eventLoop()
            .schedule(
                () -> {
                  if (!connection.isGreeted()) {
                    connection.close(channel, "no greeting in time");
                  }
                },
                2 * settings.silenceTimeout().toMillis(),
                TimeUnit.MILLISECONDS);
    channel.closeFuture().addListener(closed -> timer.cancel(false));
    return () -> timer.cancel(false);
  }

  /** Fails if too many names are being looked up. */
  CompletableFuture<InetSocketAddress> resolve(HostPort address) {
    return CompletableFuture.completedFuture(address).thenApplyAsync(HostPort::resolve, lookups);
  }

  @Override
  public void close() {
    lookups.shutdownNow();
    group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
