package dev.warren.internal.store.node;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.store.PeerProtos.LeaseReply;
import dev.warren.internal.proto.store.PeerProtos.LeaseRequest;
import dev.warren.internal.store.raft.RaftNode;
import dev.warren.internal.store.state.IndexWaiters;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** This node's lease, without which it does not route. See {@link LeaseGranter}. Thread-safe. */
final class LeaseHolder {
  private static final Duration RENEWAL_INTERVAL = Duration.ofMillis(250);
  private static final Duration RELEASE_RETRY = Duration.ofMillis(10);
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(1);

  /**
   * The holder gives up this part of each lease, in case its clock runs slower than the leader's.
   */
  private static final int DRIFT_DIVISOR = 20;

  private final RaftNode raft;
  private final ClusterLink link;
  private final LeaseGranter granter;
  private final IndexWaiters applied;
  private final Set<CompletableFuture<Void>> waiters = ConcurrentHashMap.newKeySet();
  private volatile long endNanos = System.nanoTime();
  private Deadline nextRenewal = Deadline.after(Duration.ZERO);
  private @Nullable NodeId asked;
  private boolean released;

  LeaseHolder(RaftNode raft, ClusterLink link, LeaseGranter granter, IndexWaiters applied) {
    this.raft = raft;
    this.link = link;
    this.granter = granter;
    this.applied = applied;
  }

  boolean isHeld() {
    return System.nanoTime() - endNanos < 0;
  }

  /** Fails with a {@link TimeoutException}. */
  @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
  CompletableFuture<Void> awaitHeld(Duration timeout) {
    var waiter = new CompletableFuture<Void>();
    waiters.add(waiter);
    Futures.onEnd(
        waiter.orTimeout(timeout.toNanos(), TimeUnit.NANOSECONDS),
        held -> waiters.remove(waiter),
        late -> waiters.remove(waiter));
    if (isHeld()) {
      waiter.complete(null);
    }
    return waiter;
  }

  /** Asks the leader for a lease if it is time to. */
  void renew() {
    NodeId leader = raft.leader();
    long sentNanos;
    CompletableFuture<LeaseReply> reply;
    synchronized (this) {
      if (released
          || leader == null
          || leader.equals(asked)
          || (isHeld() && !nextRenewal.hasPassed())) {
        return;
      }
      asked = leader;
      sentNanos = System.nanoTime();
      // Sent under the lock, so that no request can follow the release.
      reply = ask(leader, false);
    }
    Futures.onEnd(
        reply,
        granted -> onReply(leader, sentNanos, granted),
        lost -> onReply(leader, sentNanos, LeaseReply.getDefaultInstance()));
  }

  private void onReply(NodeId leader, long sentNanos, LeaseReply reply) {
    long nanos = reply.getDurationNanos();
    synchronized (this) {
      if (leader.equals(asked)) {
        asked = null;
      }
      if (nanos == 0) {
        return;
      }
      nextRenewal = Deadline.after(RENEWAL_INTERVAL);
    }
    Futures.onEnd(
        applied.await(reply.getRequiredIndex(), Duration.ofNanos(nanos)),
        caughtUp -> extendTo(sentNanos + nanos - nanos / DRIFT_DIVISOR),
        tooLate -> {});
  }

  private void extendTo(long nanoTime) {
    synchronized (this) {
      if (!released && nanoTime - endNanos > 0) {
        endNanos = nanoTime;
      }
    }
    if (isHeld()) {
      waiters.forEach(waiter -> waiter.complete(null));
    }
  }

  /** Stops routing for good. */
  synchronized void drop() {
    released = true;
    endNanos = System.nanoTime();
  }

  /**
   * Stops routing for good, and tells the leader so that writes need not wait for the lease to end.
   */
  void release() {
    boolean wasHeld = isHeld();
    drop();
    // Just after a hand-over, the new leader is not yet known or not yet ready.
    for (Deadline patience = Deadline.after(REQUEST_TIMEOUT);
        wasHeld && !patience.hasPassed();
        LockSupport.parkNanos(RELEASE_RETRY.toNanos())) {
      NodeId leader = raft.leader();
      if (leader != null
          && ask(leader, true)
              .thenApply(LeaseReply::getReleased)
              .exceptionally(lost -> false)
              .join()) {
        return;
      }
    }
  }

  private CompletableFuture<LeaseReply> ask(NodeId leader, boolean release) {
    LeaseRequest request =
        LeaseRequest.newBuilder().setAppliedIndex(applied.reached()).setRelease(release).build();
    return leader.equals(link.self().id())
        ? CompletableFuture.completedFuture(granter.answer(leader, request))
        : link.request(leader, Service.STORE_LEASE, request, LeaseReply.parser(), REQUEST_TIMEOUT);
  }
}
