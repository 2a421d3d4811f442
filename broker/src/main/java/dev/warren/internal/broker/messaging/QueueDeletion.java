package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Done;
import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Deletes a queue, if need be only while it is unused or empty. */
public final class QueueDeletion {
  /** How long a deletion without conditions waits for the queue's count. */
  private static final Duration COUNT_WAIT = Duration.ofSeconds(3);

  /** A queue gets a new epoch with each leader, and when a policy first mirrors it. */
  private static final int RETRIES_MAX = 5;

  /** What the store did, and how many messages were ready. */
  public record Deleted(Done done, long messages) {}

  private QueueDeletion() {}

  /**
   * Gives how many messages were ready. Without a condition it also deletes a queue whose node is
   * down. The caller must have been authorised already, since the queue is held first.
   */
  public static CompletableFuture<Long> run(
      Broker broker, Call call, KnownQueue queue, boolean ifUnused, boolean ifEmpty) {
    return attempt(broker, call, queue, ifUnused, ifEmpty).thenApply(Deleted::messages);
  }

  /** As {@link #run}, with the store's answer. */
  public static CompletableFuture<Deleted> attempt(
      Broker broker, Call call, KnownQueue queue, boolean ifUnused, boolean ifEmpty) {
    return ifUnused || ifEmpty
        ? deleteIf(broker, call, queue, ifUnused, ifEmpty, RETRIES_MAX)
        : delete(broker, call, queue);
  }

  private static CompletableFuture<Deleted> delete(Broker broker, Call call, KnownQueue queue) {
    Queue record = queue.record();
    return queue
        .handle()
        .ask(QueueRequest.BEFORE_DELETION)
        .copy()
        .orTimeout(COUNT_WAIT.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(silence -> QueueStatus.empty(0))
        .thenCompose(
            status ->
                broker
                    .queues()
                    .delete(call, record.vhost(), record.name(), record.incarnation())
                    .thenApply(done -> new Deleted(done, status.ready())));
  }

  /** Only the leader that was asked holds the queue, so the deletion counts only while it leads. */
  private static CompletableFuture<Deleted> deleteIf(
      Broker broker, Call call, KnownQueue queue, boolean ifUnused, boolean ifEmpty, int retries) {
    QueueRequest hold =
        !ifEmpty
            ? QueueRequest.HOLD_IF_UNUSED
            : !ifUnused ? QueueRequest.HOLD_IF_EMPTY : QueueRequest.HOLD_IF_UNUSED_AND_EMPTY;
    Queue record = queue.settledRecord();
    return askUnlessGone(queue, hold)
        .thenCompose(
            status -> {
              refuseIf(ifUnused && status.consumers() > 0, record, "in use");
              refuseIf(ifEmpty && status.ready() > 0, record, "not empty");
              return broker
                  .queues()
                  .deleteInEpoch(call, record)
                  .thenApply(
                      done -> {
                        resumeIfSpared(broker, call, queue);
                        return new Deleted(done, status.ready());
                      })
                  .exceptionallyCompose(
                      failure -> {
                        if (retries > 0 && hasCode(failure, ErrorCode.PRECONDITION_FAILED)) {
                          return askUnlessGone(queue, QueueRequest.RESUME)
                              .thenCompose(
                                  resumed ->
                                      deleteIf(
                                          broker, call, queue, ifUnused, ifEmpty, retries - 1));
                        }
                        // One that may yet take effect leaves the hold to run out.
                        if (!hasCode(failure, ErrorCode.OUTCOME_UNKNOWN)) {
                          resume(queue);
                        }
                        return CompletableFuture.failedFuture(failure);
                      });
            });
  }

  /** A repeated request gets its first answer, and spares a queue that was declared since. */
  private static void resumeIfSpared(Broker broker, Call call, KnownQueue queue) {
    if (call.requestId().isEmpty() || queue.hasEnded()) {
      return;
    }
    Queue held = queue.record();
    // This node's own view may only be behind.
    Futures.onEnd(
        broker.queues().get(call, held.vhost(), held.name(), false),
        present -> {
          if (present.subject().incarnation() == held.incarnation()) {
            resume(queue);
          }
        },
        goneOrUnknown -> {});
  }

  private static CompletableFuture<QueueStatus> askUnlessGone(
      KnownQueue queue, QueueRequest request) {
    return queue
        .handle()
        .ask(request)
        .exceptionally(
            failure -> {
              if (End.of(failure) == End.UNREACHABLE) {
                throw queue.explain(End.UNREACHABLE);
              }
              return QueueStatus.empty(0);
            });
  }

  private static boolean hasCode(Throwable failure, ErrorCode code) {
    return Futures.cause(failure) instanceof WarrenException refusal && refusal.code() == code;
  }

  private static void resume(KnownQueue queue) {
    CompletableFuture<QueueStatus> unused = queue.handle().ask(QueueRequest.RESUME);
  }

  private static void refuseIf(boolean condition, Queue queue, String why) {
    if (condition) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED, Labels.queue(queue.vhost(), queue.name()) + " " + why);
    }
  }
}
