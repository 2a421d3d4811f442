package dev.warren.internal.link;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.link.LinkProtos.Failure;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The end of a connection that sends requests, from before it is dialled. Owned by the link's
 * thread.
 */
final class DialledConnection extends Connection {
  private record Call(
      Service service, ByteString request, CompletableFuture<ByteString> reply, Future<?> timer) {}

  private static final class Budget {
    int requests;
    long bytes;
  }

  private final Peer self;
  private final @Nullable NodeId wanted;
  private final HostPort address;
  private final EventLoop loop;
  private final Map<Long, Call> calls = new LinkedHashMap<>();
  private final Map<Service, Budget> budgets = new EnumMap<>(Service.class);
  private final CompletableFuture<Peer> greeted = new CompletableFuture<>();
  private final CompletableFuture<String> lost = new CompletableFuture<>();
  private @Nullable Channel channel;
  private boolean open;
  private @Nullable String failure;
  private long lastId;
  private long lastEventNanos = System.nanoTime();

  DialledConnection(
      Peer self,
      @Nullable NodeId wanted,
      HostPort address,
      Duration silenceTimeout,
      EventLoop loop) {
    super(silenceTimeout);
    this.self = self;
    this.wanted = wanted;
    this.address = address;
    this.loop = loop;
  }

  /** Completes with whoever answered. */
  CompletableFuture<Peer> greeted() {
    return greeted;
  }

  /** Completes with the reason if the connection ends after it was open. */
  CompletableFuture<String> lost() {
    return lost;
  }

  boolean hasEnded() {
    return failure != null;
  }

  boolean isBusy() {
    return !calls.isEmpty();
  }

  /** The time since it was last used or, if it has ended, since then. */
  Duration idleTime() {
    return Duration.ofNanos(System.nanoTime() - lastEventNanos);
  }

  void request(
      Service service, ByteString request, Duration timeout, CompletableFuture<ByteString> reply) {
    if (failure != null) {
      reply.completeExceptionally(LinkException.notSent(failure));
      return;
    }
    Budget budget = budgets.computeIfAbsent(service, unused -> new Budget());
    if (budget.requests >= ClusterLink.REQUESTS_MAX
        || budget.bytes + request.size() > ClusterLink.REQUEST_BYTES_MAX
        || isClogged()) {
      reply.completeExceptionally(
          LinkException.notSent("too many requests are waiting for " + target()));
      return;
    }
    budget.requests++;
    budget.bytes += request.size();
    lastEventNanos = System.nanoTime();
    long id = ++lastId;
    Future<?> timer =
        loop.schedule(
            () -> fail(id, target() + " did not answer in " + timeout.toMillis() + " ms"),
            timeout.toNanos(),
            TimeUnit.NANOSECONDS);
    calls.put(id, new Call(service, request, reply, timer));
    if (open) {
      send(requireNonNull(channel), new Frame(Frame.REQUEST, service.wireId, id, request));
    }
  }

  // Requests that timed out have left their budget, but may still sit in the socket's queue.
  private boolean isClogged() {
    return open
        && requireNonNull(channel).bytesBeforeWritable() > 2L * ClusterLink.REQUEST_BYTES_MAX;
  }

  /** Closes the connection, if there is one yet, and fails every request. */
  void end(String reason) {
    if (failure != null) {
      return;
    }
    failure = "cannot reach " + target() + ": " + reason;
    lastEventNanos = System.nanoTime();
    for (long id : List.copyOf(calls.keySet())) {
      fail(id, failure);
    }
    greeted.completeExceptionally(LinkException.notSent(failure));
    if (open) {
      lost.complete(reason);
    }
    if (channel != null) {
      close(channel, reason);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    channel = context.channel();
    if (failure != null) {
      close(channel, failure);
      return;
    }
    Hello.Builder hello = helloFrom(self);
    if (wanted != null) {
      hello.setWanted(wanted.toRef());
    }
    send(channel, Frame.control(Frame.HELLO, hello.build().toByteString()));
  }

  @Override
  boolean onHello(Channel greeter, Hello hello) {
    if (!hello.getRefusal().isEmpty()) {
      end(UserText.escape(hello.getRefusal()));
      return false;
    }
    Peer peer = Peer.of(hello.getSender());
    open = true;
    new LinkedHashMap<>(calls)
        .forEach(
            (id, call) ->
                send(greeter, new Frame(Frame.REQUEST, call.service().wireId, id, call.request())));
    greeted.complete(peer);
    return true;
  }

  @Override
  void onFrame(Channel source, NodeId sender, Frame frame) throws InvalidProtocolBufferException {
    if (frame.kind() != Frame.REPLY && frame.kind() != Frame.FAILURE) {
      end("it sent a frame of kind " + frame.kind());
      return;
    }
    Failure refusal = frame.kind() == Frame.FAILURE ? Failure.parseFrom(frame.payload()) : null;
    Call call = finish(frame.id());
    if (call != null && refusal != null) {
      call.reply()
          .completeExceptionally(
              new WarrenException(codeNamed(refusal.getCode()), refusal.getMessage()));
    } else if (call != null) {
      call.reply().complete(frame.payload());
    }
  }

  @Override
  void onClosed(Channel closed, @Nullable String reason) {
    end(
        reason != null
            ? reason
            : open
                ? "it closed the connection"
                : "it closed the connection without a greeting; check that cluster.tls.* agrees on both nodes");
  }

  private void fail(long id, String reason) {
    Call call = finish(id);
    if (call != null) {
      call.reply()
          .completeExceptionally(
              open ? LinkException.unanswered(reason) : LinkException.notSent(reason));
    }
  }

  private @Nullable Call finish(long id) {
    Call call = calls.remove(id);
    if (call != null) {
      call.timer().cancel(false);
      Budget budget = requireNonNull(budgets.get(call.service()));
      budget.requests--;
      budget.bytes -= call.request().size();
    }
    return call;
  }

  private static ErrorCode codeNamed(String name) {
    return Arrays.stream(ErrorCode.values())
        .filter(code -> code.name().equals(name))
        .findFirst()
        .orElse(ErrorCode.INTERNAL);
  }

  private String target() {
    return wanted == null ? address.toString() : wanted.name() + " at " + address;
  }
}
