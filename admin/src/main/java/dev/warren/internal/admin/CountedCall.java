package dev.warren.internal.admin;

import dev.warren.internal.admin.room.Claim;
import dev.warren.model.WarrenException;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * A call whose messages, as streams of bytes, are counted against its claim. Any thread may refuse
 * it, after which its handler hears only that it was cancelled.
 */
final class CountedCall<Q, R> extends SimpleForwardingServerCall<Q, R> {
  /** For its headers and its objects. */
  private static final int OPEN_BYTES = 16 << 10;

  private static final Pattern READS =
      Pattern.compile("(List|Get|Route|Explain|Watch|Export|ServerReflection).*");

  private final Claim claim;
  private final Consumer<CountedCall<?, ?>> onEnd;
  private final AtomicLong arrivedBytes = new AtomicLong();
  private volatile boolean refused;
  private volatile boolean received;
  private volatile long lastArrivalNanos = System.nanoTime();

  // Guarded by this.
  private boolean asked;
  private boolean closed;
  private long unsentBytes;
  private long unsentSinceNanos;

  /** Takes a claim that holds {@link CallRoom#WINDOW_BYTES}, and releases it at its end. */
  CountedCall(ServerCall<Q, R> call, Claim claim, Consumer<CountedCall<?, ?>> onEnd) {
    super(call);
    this.claim = claim;
    this.onEnd = onEnd;
  }

  /** On the network's thread, and before the message that the bytes are part of is delivered. */
  void onArrival(long bytes) {
    lastArrivalNanos = System.nanoTime();
    try {
      claim.take(bytes);
      arrivedBytes.addAndGet(bytes);
    } catch (WarrenException full) {
      // gRPC holds them until the call ends.
      claim.force(bytes);
      refuse(full);
    }
  }

  synchronized void refuse(Throwable reason) {
    if (!closed) {
      refused = true;
      Statuses.close(this, reason);
    }
  }

  boolean hasWaitedForRequest(Duration patience) {
    return !received && System.nanoTime() - lastArrivalNanos > patience.toNanos();
  }

  synchronized boolean hasLeftAnswerFor(Duration patience) {
    return unsentSinceNanos != 0
        && claim.isLarge()
        && System.nanoTime() - unsentSinceNanos > patience.toNanos();
  }

  @Override
  public synchronized void request(int messages) {
    // All that such a client may send is now asked for, and so counted as it arrives.
    if (!asked && getMethodDescriptor().getType().clientSendsOneMessage()) {
      claim.giveBack(CallRoom.WINDOW_BYTES - OPEN_BYTES);
    }
    asked = true;
    super.request(messages);
  }

  @Override
  public synchronized void sendHeaders(Metadata headers) {
    if (!closed) {
      super.sendHeaders(headers);
    }
  }

  @Override
  public synchronized void sendMessage(R message) {
    if (closed) {
      return;
    }
    try {
      boolean reads =
          READS.matcher(String.valueOf(getMethodDescriptor().getBareMethodName())).matches();
      unsentBytes += claim.takeForAnswer(((InputStream) message).available(), !reads);
    } catch (IOException | WarrenException full) {
      refuse(full);
      return;
    }
    unsentSinceNanos = System.nanoTime();
    super.sendMessage(message);
    noteSent();
  }

  /** A lone answer counts until the call ends, since gRPC holds it back for the trailers. */
  private synchronized void noteSent() {
    if (isReady() && !getMethodDescriptor().getType().serverSendsOneMessage()) {
      claim.giveBack(unsentBytes);
      unsentBytes = 0;
      unsentSinceNanos = 0;
    }
  }

  @Override
  public synchronized void close(Status status, Metadata trailers) {
    if (!closed) {
      closed = true;
      super.close(status, trailers);
    }
  }

  ServerCall.Listener<Q> start(Supplier<ServerCall.Listener<Q>> handler) {
    try {
      return new Events(handler.get());
    } catch (RuntimeException failure) {
      refuse(failure);
      return new Events(new ServerCall.Listener<>() {});
    }
  }

  private final class Events extends SimpleForwardingServerCallListener<Q> {
    private long readBytes;

    Events(ServerCall.Listener<Q> handler) {
      super(handler);
    }

    @Override
    @SuppressWarnings("unchecked") // Every message is a stream of bytes here.
    public void onMessage(Q message) {
      if (refused) {
        return;
      }
      var method = (ProtoMethodDescriptorSupplier) getMethodDescriptor().getSchemaDescriptor();
      try {
        byte[] request = ((InputStream) message).readAllBytes();
        readBytes += request.length;
        // A compressed message has grown.
        if (readBytes > arrivedBytes.get()) {
          onArrival(readBytes - arrivedBytes.get());
        }
        long weight = RequestWeight.of(request, method.getMethodDescriptor().getInputType());
        claim.take(weight);
        if (!refused) {
          super.onMessage((Q) new ByteArrayInputStream(request));
        }
        // Of a stream's messages only the bytes are kept, which were counted as they came.
        claim.giveBack(getMethodDescriptor().getType().clientSendsOneMessage() ? 0 : weight);
      } catch (IOException | StatusRuntimeException malformed) {
        Throwable cause = malformed.getCause() == null ? malformed : malformed.getCause();
        refuse(Statuses.invalid("the request cannot be read: " + cause.getMessage()));
      } catch (WarrenException full) {
        refuse(full);
      }
    }

    @Override
    public void onHalfClose() {
      received = true;
      if (!refused) {
        super.onHalfClose();
      }
    }

    @Override
    public void onReady() {
      noteSent();
      super.onReady();
    }

    @Override
    public void onCancel() {
      end(super::onCancel);
    }

    @Override
    public void onComplete() {
      end(refused ? super::onCancel : super::onComplete);
    }

    private void end(Runnable tellHandler) {
      try {
        tellHandler.run();
      } finally {
        onEnd.accept(CountedCall.this);
        claim.release();
      }
    }
  }
}
