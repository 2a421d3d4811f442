package dev.warren.internal.admin;

import dev.warren.internal.common.Futures;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream of responses that are made only as fast as the client takes them. Any thread may call
 * it, and never waits: the source is read on the executor, by one task at a time.
 */
final class Outflow<R> {
  /** After so many messages, other calls get a turn. */
  private static final int MESSAGES_PER_TURN = 16;

  /** Where the responses come from. Throwing ends the stream with a refusal. */
  interface Source<R> {
    /** The next response, or null if there is none now. */
    @Nullable R poll();

    /** Asked after a null: whether there will never be another. */
    default boolean isExhausted() {
      return false;
    }

    default void close() {}
  }

  private final ServerCallStreamObserver<R> client;
  private final Executor executor;
  private final Consumer<Outflow<R>> onEnd;
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private @Nullable Source<R> source;
  private boolean ended;

  /** Must be made in the call's handler, the only place where gRPC lets callbacks be set. */
  Outflow(StreamObserver<R> client, Executor executor, Consumer<Outflow<R>> onEnd) {
    this.client = (ServerCallStreamObserver<R>) client;
    this.executor = executor;
    this.onEnd = onEnd;
    this.client.setOnReadyHandler(this::wake);
    this.client.setOnCancelHandler(() -> end(() -> {}));
  }

  void start(Source<R> opened) {
    executor.execute(() -> begin(opened));
  }

  /** Starts once a source has been opened, or fails with the reason why it was not. */
  <T> void start(Supplier<CompletableFuture<T>> open, Function<T, Source<R>> asSource) {
    Futures.onEnd(Calls.attempt(open), opened -> start(asSource.apply(opened)), this::fail);
  }

  /** Says that the source may have more. */
  void wake() {
    if (scheduled.compareAndSet(false, true)) {
      executor.execute(this::drain);
    }
  }

  void fail(Throwable failure) {
    executor.execute(() -> end(() -> client.onError(Statuses.of(failure))));
  }

  private synchronized void begin(Source<R> opened) {
    if (ended) {
      opened.close();
    } else {
      source = opened;
      wake();
    }
  }

  private synchronized void drain() {
    scheduled.set(false);
    try {
      for (int sent = 0; source != null && client.isReady(); sent++) {
        if (sent == MESSAGES_PER_TURN) {
          wake();
          return;
        }
        R response = source.poll();
        if (response == null) {
          if (source.isExhausted()) {
            end(client::onCompleted);
          }
          return;
        }
        client.onNext(response);
      }
    } catch (RuntimeException e) {
      end(() -> client.onError(Statuses.of(e)));
    }
  }

  private synchronized void end(Runnable tellClient) {
    if (ended) {
      return;
    }
    ended = true;
    onEnd.accept(this);
    if (source != null) {
      source.close();
      source = null;
    }
    tellClient.run();
  }
}
