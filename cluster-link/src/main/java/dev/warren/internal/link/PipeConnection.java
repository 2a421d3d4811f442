package dev.warren.internal.link;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Either end of a {@link Pipe}. A long message travels as several frames. */
final class PipeConnection extends Connection implements Pipe {
  /** The dialler's first byte, before any TLS. No other connection begins with it. */
  static final byte MARK = 'P';

  private static final int PART_BYTES = 2 << 20;

  private final Peer self;
  private final @Nullable Hello greeting;
  private final IntFunction<Pipe.@Nullable Acceptor> acceptors;
  private Pipe.@Nullable Listener listener;
  private @Nullable Channel channel;
  private ByteString parts = ByteString.EMPTY;
  private String ownRefusal = "";
  private BooleanSupplier silent = () -> false;

  private PipeConnection(
      Peer self,
      Duration silenceTimeout,
      @Nullable Hello greeting,
      IntFunction<Pipe.@Nullable Acceptor> acceptors) {
    super(silenceTimeout);
    this.self = self;
    this.greeting = greeting;
    this.acceptors = acceptors;
  }

  static PipeConnection dialling(
      Peer self, Duration silenceTimeout, NodeId wanted, Service service, Pipe.Listener listener) {
    Hello hello = helloFrom(self).setWanted(wanted.toRef()).setPipeService(service.wireId).build();
    var connection = new PipeConnection(self, silenceTimeout, hello, unused -> null);
    connection.listener = listener;
    return connection;
  }

  static PipeConnection accepted(
      Peer self, Duration silenceTimeout, IntFunction<Pipe.@Nullable Acceptor> acceptors) {
    return new PipeConnection(self, silenceTimeout, null, acceptors);
  }

  /** Pipes close one by one, and what the end of one sets off must not leave by another. */
  void fallSilentWhen(BooleanSupplier linkClosed) {
    silent = linkClosed;
  }

  /** Before the greeting. The end that dials is told why: at once if it is this one. */
  void refuse(String reason) {
    ownRefusal = reason;
    end(reason);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (greeting != null) {
      send(context.channel(), Frame.control(Frame.HELLO, greeting.toByteString()));
    }
  }

  @Override
  boolean onHello(Channel greeter, Hello hello) {
    String refusal = greeting != null ? UserText.escape(hello.getRefusal()) : greet(greeter, hello);
    if (!refusal.isEmpty()) {
      close(greeter, refusal);
      return false;
    }
    channel = greeter;
    requireNonNull(listener).onOpen(this);
    return true;
  }

  private String greet(Channel dialler, Hello hello) {
    Pipe.Acceptor acceptor = acceptors.apply(hello.getPipeService());
    String refusal = ownRefusal.isEmpty() ? refusalOf(self, hello) : ownRefusal;
    if (refusal.isEmpty() && acceptor == null) {
      refusal = self.name() + " is not ready for that pipe";
    } else if (refusal.isEmpty() && acceptor != null) {
      listener = acceptor.accept(NodeId.of(hello.getSender()), dialler.eventLoop());
    }
    Hello answer = helloFrom(self).setRefusal(refusal).build();
    send(dialler, Frame.control(Frame.HELLO, answer.toByteString()));
    return refusal;
  }

  @Override
  void onFrame(Channel source, NodeId sender, Frame frame) throws InvalidProtocolBufferException {
    if (frame.kind() != Frame.PART && frame.kind() != Frame.LAST_PART) {
      close(source, "the peer sent a frame of kind " + frame.kind());
    } else if (parts.size() > MESSAGE_BYTES_MAX) {
      close(source, "the peer sent a message of more than " + MESSAGE_BYTES_MAX + " bytes");
    } else if (frame.kind() == Frame.PART) {
      parts = parts.concat(frame.payload());
    } else {
      ByteString message = parts.concat(frame.payload());
      parts = ByteString.EMPTY;
      requireNonNull(listener).onMessage(message);
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (listener != null && isWritable()) {
      listener.onWritable();
    }
  }

  @Override
  void onClosed(Channel closed, @Nullable String reason) {
    end(reason == null ? "the peer closed the connection" : reason);
  }

  void end(String reason) {
    Pipe.Listener last = listener;
    listener = null;
    if (last != null) {

      last.onClosed(reason);
    }
  }

  /** One flush for all parts: a flush can call the listener, whose next message must not cut in. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
  public void send(ByteString message) {
    if (silent.getAsBoolean()) {
      return;
    }
    Channel open = requireNonNull(channel);
    int from = 0;
    for (; message.size() - from > PART_BYTES; from += PART_BYTES) {
      open.write(
          Frame.control(Frame.PART, message.substring(from, from + PART_BYTES)),
          open.voidPromise());
    }
    send(open, Frame.control(Frame.LAST_PART, message.substring(from)));
  }

  @Override
  public boolean isWritable() {
    return channel != null && channel.isWritable();
  }

  @Override
  public void close(String reason) {
    close(requireNonNull(channel), reason);
  }
}
