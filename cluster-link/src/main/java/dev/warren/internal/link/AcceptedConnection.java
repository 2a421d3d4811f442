package dev.warren.internal.link;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.link.LinkProtos.Failure;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The end of a connection that answers requests. Owned by the link's thread. */
final class AcceptedConnection extends Connection {
  private static final Logger LOG = LoggerFactory.getLogger(AcceptedConnection.class);
  private static final int UNSENT_BYTES_MAX = 256 << 20;

  private final Peer self;
  private final IntFunction<@Nullable Handler> handlers;
  private final Consumer<Peer> onGreeted;
  private final Consumer<Peer> onCalledAsFormerSelf;
  private final Consumer<String> onRefused;
  private int unanswered;

  AcceptedConnection(
      Peer self,
      Duration silenceTimeout,
      IntFunction<@Nullable Handler> handlers,
      Consumer<Peer> onGreeted,
      Consumer<Peer> onCalledAsFormerSelf,
      Consumer<String> onRefused) {
    super(silenceTimeout);
    this.self = self;
    this.handlers = handlers;
    this.onGreeted = onGreeted;
    this.onCalledAsFormerSelf = onCalledAsFormerSelf;
    this.onRefused = onRefused;
  }

  @Override
  boolean onHello(Channel channel, Hello hello) {
    String refusal = refusalOf(self, hello);
    send(
        channel,
        Frame.control(Frame.HELLO, helloFrom(self).setRefusal(refusal).build().toByteString()));
    if (refusal.isEmpty()) {
      onGreeted.accept(Peer.of(hello.getSender()));
    } else if (wantsFormerSelf(self, hello)) {
      onCalledAsFormerSelf.accept(Peer.of(hello.getSender()));
    }
    // After a refusal the dialler hangs up, or else its silence closes the connection.
    return refusal.isEmpty();
  }

  @Override
  void onFrame(Channel channel, NodeId sender, Frame frame) {
    if (frame.kind() != Frame.REQUEST) {
      close(channel, "the peer sent a frame of kind " + frame.kind());
    } else if (unanswered >= ClusterLink.REQUESTS_MAX * Service.values().length
        || channel.bytesBeforeWritable() > UNSENT_BYTES_MAX) {
      close(channel, "the peer asks faster than it reads the answers");
    } else {
      unanswered++;
      Futures.onEnd(
          handle(sender, frame),
          reply -> answer(channel, new Frame(Frame.REPLY, frame.service(), frame.id(), reply)),
          failure ->
              answer(
                  channel,
                  new Frame(Frame.FAILURE, frame.service(), frame.id(), describe(failure))));
    }
  }

  private CompletableFuture<ByteString> handle(NodeId sender, Frame request) {
    Handler handler = handlers.apply(request.service());
    try {
      if (handler == null) {
        throw new WarrenException(
            ErrorCode.UNAVAILABLE, self.name() + " is not ready for that request");
      }
      return handler.handle(sender, request.payload());
    } catch (InvalidProtocolBufferException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private void answer(Channel channel, Frame frame) {
    try {
      channel
          .eventLoop()
          .execute(
              () -> {
                unanswered--;
                send(channel, frame);
              });
    } catch (RejectedExecutionException e) {
      LOG.debug("The link closed before an answer was ready", e);
    }
  }

  private static ByteString describe(Throwable failure) {
    ErrorCode code =
        failure instanceof WarrenException refusal ? refusal.code() : ErrorCode.INTERNAL;
    if (code == ErrorCode.INTERNAL) {
      LOG.debug("A peer's request failed", failure);
    }
    return Failure.newBuilder()
        .setCode(code.name())
        .setMessage(Futures.describe(failure))
        .build()
        .toByteString();
  }

  @Override
  void onClosed(Channel channel, @Nullable String reason) {
    if (reason != null && !isGreeted()) {
      onRefused.accept(
          "Refused a cluster connection from "
              + channel.remoteAddress()
              + ": "
              + UserText.escape(reason));
    }
  }
}
