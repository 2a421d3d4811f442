package dev.warren.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.admin.room.Claim;
import dev.warren.internal.admin.room.Room;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallExecutorSupplier;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerStreamTracer;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Gives each call on one listener a claim, from its first byte on, and ends calls that stall. */
final class CallRoom extends ServerStreamTracer.Factory
    implements ServerCallExecutorSupplier, ServerInterceptor {
  /** What a client may send on a call before the node asks for it. */
  static final int WINDOW_BYTES = 64 << 10;

  private static final Context.Key<Arrivals> ARRIVALS = Context.key("warren-arrivals");

  private final Room room;
  private final Authenticator authenticator;
  private final Executor workers;
  private final ConnectionLimit connections;
  private final Set<CountedCall<?, ?>> open = ConcurrentHashMap.newKeySet();

  /** Hears of a request's bytes as they arrive, long before a handler does. */
  private static final class Arrivals extends ServerStreamTracer {
    volatile @Nullable Claim claim;
    volatile @Nullable WarrenException refusal;
    volatile @Nullable CountedCall<?, ?> call;

    @Override
    public Context filterContext(Context context) {
      return context.withValue(ARRIVALS, this);
    }

    @Override
    public void inboundWireSize(long bytes) {
      CountedCall<?, ?> counted = call;
      if (counted != null) {
        counted.onArrival(bytes);
      }
    }
  }

  CallRoom(Room room, Authenticator authenticator, Executor workers, ConnectionLimit connections) {
    this.room = room;
    this.authenticator = authenticator;
    this.workers = workers;
    this.connections = connections;
  }

  /** That of the current call. */
  static Claim claim() {
    return requireNonNull(requireNonNull(ARRIVALS.get()).claim);
  }

  @Override
  public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
    return new Arrivals();
  }

  /** On the network's thread, where a refused call stays, so that none piles up for the workers. */
  @Override
  public <Q, R> @Nullable Executor getExecutor(ServerCall<Q, R> call, Metadata headers) {
    Arrivals arrivals = requireNonNull(ARRIVALS.get());
    Claim claim =
        room.claim(
            authenticator.isHostToken(headers.get(AdminHeaders.AUTHORIZATION), Origin.of(call)));
    try {
      claim.take(WINDOW_BYTES);
      arrivals.claim = claim;
      return workers;
    } catch (WarrenException full) {
      arrivals.refusal = full;
      return null;
    }
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    Arrivals arrivals = requireNonNull(ARRIVALS.get());
    WarrenException refusal = arrivals.refusal;
    if (refusal != null) {
      Statuses.close(call, refusal);
      return new ServerCall.Listener<>() {};
    }
    var counted = new CountedCall<>(call, claim(), open::remove);
    arrivals.call = counted;
    open.add(counted);
    return counted.start(() -> next.startCall(counted, headers));
  }

  /** gRPC cannot take back an answer that waits for its client, so that costs the connection. */
  void endStalled(Duration patience) {
    connections.open().forEach(EndedStreams::reset);
    for (CountedCall<?, ?> call : open) {
      if (call.hasLeftAnswerFor(patience)) {
        connections.drop(Origin.of(call).client());
      } else if (call.hasWaitedForRequest(patience)) {
        call.refuse(
            new WarrenException(
                ErrorCode.UNAVAILABLE,
                "no more of the request has come for " + patience.toSeconds() + " s"));
      }
    }
  }
}
