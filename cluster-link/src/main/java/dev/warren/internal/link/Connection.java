package dev.warren.internal.link;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import java.time.Duration;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** What both ends of a connection do: greet first, ping when idle, close on silence or nonsense. */
abstract class Connection extends SimpleChannelInboundHandler<Frame> {
  static final int VERSION_MIN = 1;
  static final int VERSION_MAX = 1;

  private final Duration silenceTimeout;
  private @Nullable String closeReason;
  private @Nullable NodeId remote;

  Connection(Duration silenceTimeout) {
    super(Frame.class);
    this.silenceTimeout = silenceTimeout;
  }

  /** Returns whether the connection may be used. */
  abstract boolean onHello(Channel channel, Hello hello);

  abstract void onFrame(Channel channel, NodeId sender, Frame frame)
      throws InvalidProtocolBufferException;

  /** The reason is null if the other end simply closed. */
  abstract void onClosed(Channel channel, @Nullable String reason);

  static Hello.Builder helloFrom(Peer self) {
    return Hello.newBuilder()
        .setVersionMin(VERSION_MIN)
        .setVersionMax(VERSION_MAX)
        .setSender(self.toRef());
  }

  static boolean wantsFormerSelf(Peer self, Hello hello) {
    return hello.getWanted().getName().equals(self.name())
        && !NodeId.of(hello.getWanted()).equals(self.id());
  }

  static String refusalOf(Peer self, Hello hello) {
    if (hello.getVersionMin() > VERSION_MAX || hello.getVersionMax() < VERSION_MIN) {
      return "%s speaks link versions %d to %d, not %d to %d"
          .formatted(
              self.name(), VERSION_MIN, VERSION_MAX, hello.getVersionMin(), hello.getVersionMax());
    }
    if (hello.hasWanted() && !NodeId.of(hello.getWanted()).equals(self.id())) {
      return wantsFormerSelf(self, hello)
          ? self.name() + " has lost or reset its data since it was a member"
          : "the node at that address is " + self.name();
    }
    return "";
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
  static void send(Channel channel, Frame frame) {
    channel.writeAndFlush(frame, channel.voidPromise());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // channelInactive follows.
  final void close(Channel channel, String reason) {
    if (closeReason == null) {
      closeReason = reason;
    }
    channel.close();
  }

  final boolean isGreeted() {
    return remote != null;
  }

  @Override
  protected final void channelRead0(ChannelHandlerContext context, Frame frame)
      throws InvalidProtocolBufferException {
    if (closeReason != null) {
      return;
    }
    if (remote != null) {
      if (frame.kind() != Frame.PING) {
        onFrame(context.channel(), remote, frame);
      }
    } else if (frame.kind() != Frame.HELLO) {
      close(context.channel(), "the peer did not begin with a greeting");
    } else {
      Hello hello = Hello.parseFrom(frame.payload());
      if (onHello(context.channel(), hello)) {
        remote = NodeId.of(hello.getSender());
      }
    }
  }

  @Override
  public final void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof IdleStateEvent idle) {
      if (idle.state() == IdleState.READER_IDLE) {
        close(context.channel(), "silent for " + silenceTimeout.toMillis() + " ms");
      } else if (isGreeted()) {
        send(context.channel(), Frame.control(Frame.PING, ByteString.EMPTY));
      }
    }
  }

  @Override
  public final void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
    Throwable cause =
        failure instanceof DecoderException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    if (cause instanceof NotSslRecordException) {
      close(
          context.channel(),
          "this node uses TLS and the peer does not; set cluster.tls.* on every node");
    } else {
      close(
          context.channel(),
          (cause instanceof SSLException ? "TLS failed: " : "") + Futures.describe(cause));
    }
  }

  @Override
  public final void channelInactive(ChannelHandlerContext context) {
    onClosed(context.channel(), closeReason);
  }
}
