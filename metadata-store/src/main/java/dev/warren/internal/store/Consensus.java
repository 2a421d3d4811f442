package dev.warren.internal.store;

import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The Raft group under the store, for the code that decides who is in it. */
public interface Consensus {
  /**
   * Opens this node's share of a cluster's log, or creates it.
   *
   * @param founders the first voters if this node is among them; otherwise empty, and the node
   *     waits to be added
   */
  void start(UUID clusterId, List<Peer> founders);

  boolean isStarted();

  /** The leader as far as this node knows. */
  @Nullable NodeId leader();

  long term();

  /**
   * The voters in this node's latest configuration, by name. During a change, the old and the new.
   */
  List<Peer> voters();

  /**
   * On the leader, replaces the voters if they are still as expected. A newcomer first catches up
   * without a vote. Blocks until the change is committed.
   */
  void changeVoters(List<Peer> expected, List<Peer> wanted, Duration timeout);

  /** On the leader, hands over to another voter. Blocks until it leads. */
  void transferLeadership(NodeId successor, Duration timeout);

  /** Fails, with a message for the operator, if the store stops by itself. Never succeeds. */
  CompletableFuture<Void> failure();
}
