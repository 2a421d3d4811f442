package dev.warren.internal.store.node;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.store.PeerProtos.LeaseReply;
import dev.warren.internal.proto.store.PeerProtos.LeaseRequest;
import dev.warren.internal.store.raft.RaftNode;
import dev.warren.internal.store.state.IndexWaiters;
import dev.warren.internal.store.state.Timeouts;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * The leader's side of "an acknowledged change routes everywhere". A node routes only under a
 * lease, and a write is acknowledged once each lease that is older than it has ended or its holder
 * has applied it. A newer lease is usable only after the write has been applied. Thread-safe.
 */
final class LeaseGranter {
  /** Every node must agree on this, since a new leader waits out its predecessor's leases. */
  static final Duration LEASE = Duration.ofMillis(2500);

  private static final class Holder {
    final IndexWaiters applied = new IndexWaiters();
    Deadline leaseEnd;
    Deadline barredUntil = Deadline.after(Duration.ZERO);
    long catchUpTo = Long.MAX_VALUE;

    Holder(Deadline leaseEnd) {
      this.leaseEnd = leaseEnd;
    }
  }

  private final RaftNode raft;
  private final ClusterLink link;
  private final IndexWaiters applied;
  private final Timeouts timeouts;
  private final Counter leasesWaitedOut;
  private final Map<NodeId, Holder> holders = new HashMap<>();
  private long term = -1;

  LeaseGranter(
      RaftNode raft,
      ClusterLink link,
      IndexWaiters applied,
      Timeouts timeouts,
      MeterRegistry meters) {
    this.timeouts = timeouts;
    this.applied = applied;
    this.raft = raft;
    this.link = link;
    leasesWaitedOut =
        Counter.builder("warren.store.leases.waited_out")
            .description("Entries that waited for a silent node's lease to end")
            .register(meters);
  }

  /**
   * Starts a new term's bookkeeping if need be. Returns the term in which this node leads, or -1.
   */
  synchronized long refresh() {
    long leading = raft.leadingTerm();
    if (leading >= 0 && leading != term) {
      term = leading;
      // The last leader's leases began before this election, and anyone may hold one.
      Deadline inherited = Deadline.after(LEASE);
      holders.values().removeIf(holder -> holder.leaseEnd.hasPassed());
      for (Peer voter : raft.voters()) {
        holders.computeIfAbsent(voter.id(), unused -> new Holder(inherited)).leaseEnd = inherited;
      }
    }
    return leading;
  }

  LeaseReply answer(NodeId sender, LeaseRequest request) {
    Holder holder;
    LeaseReply reply = LeaseReply.getDefaultInstance();
    synchronized (this) {
      long leading = refresh();
      if (leading < 0 || raft.voters().stream().noneMatch(voter -> voter.id().equals(sender))) {
        return reply;
      }
      holder = holders.computeIfAbsent(sender, unused -> new Holder(Deadline.after(Duration.ZERO)));
      if (request.getRelease()) {
        holder.leaseEnd = Deadline.after(Duration.ZERO);
        reply = LeaseReply.newBuilder().setReleased(true).build();
      } else {
        reply = grant(holder, request.getAppliedIndex(), leading);
      }
    }
    if (request.getRelease()) {
      holder.applied.release(Long.MAX_VALUE);
    } else {
      holder.applied.advanceTo(request.getAppliedIndex());
    }
    return reply;
  }

  private LeaseReply grant(Holder holder, long appliedIndex, long leading) {
    // Nothing is acknowledged before it is applied here, so nodes serve on through a long entry.
    long required = applied.reached();
    // A node that does not keep up gets no lease, or it would hold back every write.
    boolean keepsUp = appliedIndex >= Math.min(holder.catchUpTo, required);
    if (keepsUp || holder.catchUpTo == Long.MAX_VALUE) {
      holder.catchUpTo = required;
    }
    OptionalLong unchallenged = raft.unchallengedAt(leading);
    if (!keepsUp || unchallenged.isEmpty() || !holder.barredUntil.hasPassed()) {
      return LeaseReply.getDefaultInstance();
    }
    Deadline end = new Deadline(unchallenged.getAsLong() + LEASE.toNanos());
    if (end.nanoTime() - holder.leaseEnd.nanoTime() > 0) {
      holder.leaseEnd = end;
    }
    return LeaseReply.newBuilder()
        .setDurationNanos(end.remaining().toNanos())
        .setRequiredIndex(required)
        .build();
  }

  /** Grants a node no lease for a while, and returns when its present one ends. */
  synchronized Deadline bar(NodeId node, Duration duration) {
    refresh();
    Holder holder =
        holders.computeIfAbsent(node, unused -> new Holder(Deadline.after(Duration.ZERO)));
    holder.barredUntil = Deadline.after(duration);
    return holder.leaseEnd;
  }

  /** Completes when no node can route without an entry that this node has applied. */
  CompletableFuture<Void> awaitRoutedEverywhere(long index) {
    List<CompletableFuture<Void>> waits = new ArrayList<>();
    synchronized (this) {
      holders.forEach(
          (id, holder) -> {
            if (!id.equals(link.self().id())
                && !holder.leaseEnd.hasPassed()
                && holder.applied.reached() < index) {
              waits.add(awaitHolder(holder, index));
            }
          });
    }
    return CompletableFuture.allOf(waits.toArray(CompletableFuture[]::new));
  }

  /** Hears how far a follower is, which it says in each answer to an append. */
  void onApplied(NodeId follower, long index) {
    Holder holder;
    synchronized (this) {
      holder = holders.get(follower);
    }
    if (holder != null) {
      holder.applied.advanceTo(index);
    }
  }

  private CompletableFuture<Void> awaitHolder(Holder holder, long index) {
    return timeouts
        .limit(holder.applied.await(index), holder.leaseEnd)
        .exceptionally(
            leaseEnded -> {
              leasesWaitedOut.increment();
              return null;
            });
  }
}
