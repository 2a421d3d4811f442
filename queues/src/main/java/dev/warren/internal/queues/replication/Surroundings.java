package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import java.util.List;

/**
 * What a replica needs of its node. No call blocks, or calls the replica back before it returns.
 */
public interface Surroundings {
  /** This node and its run. */
  ReplicaSet.Seat self();

  /** Also of this node. When it changes, {@link Replica#onPeerChanged} follows. */
  Presence presenceOf(String node);

  /** Whether this node's disk has stopped answering. */
  boolean isDiskStalled();

  /** Notes arrive in order. If some may have been lost, {@link Replica#onPeerChanged} follows. */
  void send(String node, Note note);

  /** Has this stored, however long it takes, unless the record has changed by then. */
  void propose(ReplicaSet next);

  /** The members of a quorum queue that has none yet, its leader first. */
  List<String> firstMembers();

  /** The members that the queue's policy asks for; none if it is not to be replicated. */
  List<String> membersByPolicy(ReplicaSet present);

  /** What the node's queues share for copying to replicas that are behind. */
  Throttle throttle();
}
