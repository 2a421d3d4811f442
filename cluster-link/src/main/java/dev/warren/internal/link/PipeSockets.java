package dev.warren.internal.link;

import dev.warren.internal.common.Futures;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Dials pipes, and moves those that the listener has accepted to the threads that serve them. */
@SuppressWarnings("FutureReturnValueIgnored") // Each failure closes the channel, which is noticed.
final class PipeSockets {
  private static final int OPEN_MAX = 1024;

  /** So many more may wait for their greetings, to be told why they are refused. */
  private static final int REFUSED_MAX = 64;

  private static final WriteBufferWaterMark UNSENT = new WriteBufferWaterMark(512 << 10, 1 << 20);

  private final LinkSettings settings;
  private final Supplier<Peer> self;
  private final Map<Integer, Pipe.Acceptor> acceptors = new ConcurrentHashMap<>();
  private final Set<Channel> open = ConcurrentHashMap.newKeySet();
  private volatile @Nullable EventLoopGroup threads;
  private volatile boolean closed;

  PipeSockets(LinkSettings settings, Supplier<Peer> self) {
    this.settings = settings;
    this.self = self;
  }

  void serve(Service service, EventLoopGroup group, Pipe.Acceptor acceptor) {
    acceptors.put(service.wireId, acceptor);
    threads = group;
  }

  void connect(InetSocketAddress address, EventLoop thread, PipeConnection connection) {
    new Bootstrap()
        .group(thread)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) settings.silenceTimeout().toMillis())
        .handler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel channel) {
                channel.pipeline().addLast(new Marker());
                install(channel, true, connection);
              }
            })
        .connect(address)
        .addListener(
            connected -> {
              if (!connected.isSuccess()) {
                connection.end(Futures.describe(connected.cause()));
              }
            });
  }

  private void install(Channel channel, boolean dialler, PipeConnection connection) {
    channel.config().setWriteBufferWaterMark(UNSENT);
    connection.fallSilentWhen(() -> closed);
    Sockets.addFraming(channel, settings, dialler);
    channel.pipeline().addLast(new FrameCodec(), connection);
    open.add(channel);
    channel.closeFuture().addListener(ended -> open.remove(channel));
    Sockets.demandGreeting(channel, settings, connection);
    int count = open.size();
    if (count > OPEN_MAX) {
      connection.refuse(self.get().name() + " has " + OPEN_MAX + " pipes already");
    }
    if (closed || count > OPEN_MAX + (dialler ? 0 : REFUSED_MAX)) {
      connection.close(channel, "this node takes no more pipes");
    }
  }

  /** The first handler of an accepted connection, which takes it over if it is a pipe. */
  ChannelInboundHandlerAdapter sorter(Runnable onTakenOver) {
    return new Sorter(onTakenOver);
  }

  void closeAll(boolean forGood) {
    closed = forGood;
    // A thread that has stopped has closed its own.
    open.stream().filter(channel -> !channel.eventLoop().isShuttingDown()).forEach(Channel::close);
  }

  private static final class Marker extends ChannelInboundHandlerAdapter {
    @Override
    public void channelActive(ChannelHandlerContext context) {
      context.writeAndFlush(Unpooled.wrappedBuffer(new byte[] {PipeConnection.MARK}));
      context.fireChannelActive();
    }
  }

  private final class Sorter extends ChannelInboundHandlerAdapter {
    private final Runnable onTakenOver;
    private final ByteBuf early = Unpooled.buffer(0);

    Sorter(Runnable onTakenOver) {
      this.onTakenOver = onTakenOver;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ByteBuf bytes = (ByteBuf) message;
      if (bytes.getByte(bytes.readerIndex()) != PipeConnection.MARK) {
        context.pipeline().remove(this);
        context.fireChannelRead(bytes);
        return;
      }
      early.writeBytes(bytes);
      bytes.release();
      move(context.channel());
    }

    private void move(Channel channel) {
      // Ends the reading under way too, so nothing arrives while there is no handler.
      channel.config().setAutoRead(false);
      onTakenOver.run();
      while (channel.pipeline().last() != this) {
        channel.pipeline().removeLast();
      }
      channel.pipeline().remove(this);
      EventLoopGroup group = threads;
      if (group == null || group.isShuttingDown()) {
        channel.close();
        return;
      }
      channel
          .deregister()
          .addListener(left -> group.register(channel).addListener(arrived -> resume(channel)));
    }

    private void resume(Channel channel) {
      if (channel.isActive()) {
        install(
            channel,
            false,
            PipeConnection.accepted(self.get(), settings.silenceTimeout(), acceptors::get));
        channel.pipeline().fireChannelRead(early.skipBytes(1)).fireChannelReadComplete();
        channel.config().setAutoRead(true);
      }
    }
  }
}
