package dev.warren.internal.store.node;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.store.LogProtos.Envelope;
import dev.warren.internal.proto.store.PeerProtos.SubmitReply;
import dev.warren.internal.proto.store.PeerProtos.SubmitReply.Fate;
import dev.warren.internal.store.state.Timeouts;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * One command's attempts to reach the log through whichever node leads. It keeps track of whether
 * any attempt may have got there, so that a failure can say whether the command may yet take
 * effect.
 */
final class Submission {
  /** Makes one attempt, which always ends with a reply. */
  interface Route {
    CompletableFuture<SubmitReply> attempt(Envelope command, Deadline deadline);
  }

  private static final long FIRST_RETRY_MILLIS = 5;
  private static final long RETRY_MILLIS_MAX = 100;

  private final Envelope command;
  private final Deadline deadline;
  private final Route route;
  private final CompletableFuture<SubmitReply> result = new CompletableFuture<>();
  private long retryMillis = FIRST_RETRY_MILLIS;
  private boolean attempting;
  private boolean mayBeInLog;
  private boolean over;
  private String reason = "a majority of the nodes did not answer in time";

  private Submission(Envelope command, Deadline deadline, Route route) {
    this.command = command;
    this.deadline = deadline;
    this.route = route;
  }

  /** Ends by the deadline, with the fate of all the attempts together. */
  static CompletableFuture<SubmitReply> run(
      Envelope command, Deadline deadline, Route route, Timeouts timeouts) {
    Submission submission = new Submission(command, deadline, route);
    submission.attempt();
    return timeouts.limit(submission.result, deadline).exceptionally(late -> submission.giveUp());
  }

  private void attempt() {
    synchronized (this) {
      // An attempt that cannot be answered in time would only make the outcome unknown.
      boolean isRetry = retryMillis > FIRST_RETRY_MILLIS;
      if (over || (isRetry && deadline.remaining().toMillis() < RETRY_MILLIS_MAX)) {
        return;
      }
      attempting = true;
    }
    Futures.onEnd(
        route.attempt(command, deadline),
        this::onReply,
        failure -> onReply(GroupCommit.failed(fateAfter(failure), Futures.describe(failure))));
  }

  private static Fate fateAfter(Throwable failure) {
    return failure instanceof WarrenException known && known.code() == ErrorCode.UNAVAILABLE
        ? Fate.NOT_APPENDED
        : Fate.UNKNOWN;
  }

  private void onReply(SubmitReply reply) {
    if (reply.getFate() == Fate.COMMITTED) {
      result.complete(reply);
      return;
    }
    long delayMillis;
    synchronized (this) {
      attempting = false;
      mayBeInLog |= reply.getFate() != Fate.NOT_APPENDED;
      reason = reply.getReason();
      delayMillis = retryMillis;
      retryMillis = Math.min(2 * retryMillis, RETRY_MILLIS_MAX);
    }
    CompletableFuture.delayedExecutor(delayMillis, TimeUnit.MILLISECONDS, Runnable::run)
        .execute(this::attempt);
  }

  private synchronized SubmitReply giveUp() {
    over = true;
    return GroupCommit.failed(attempting || mayBeInLog ? Fate.UNKNOWN : Fate.NOT_APPENDED, reason);
  }
}
