package dev.warren.internal.queues.live;

import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.queues.replication.Presence;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.queues.replication.Surroundings;
import dev.warren.internal.queues.replication.Throttle;
import java.util.List;

/** The surroundings of a queue that is never replicated. */
final class LoneNode implements Surroundings {
  @Override
  public ReplicaSet.Seat self() {
    return new ReplicaSet.Seat("n1", 1);
  }

  @Override
  public Presence presenceOf(String node) {
    return Presence.UNKNOWN;
  }

  @Override
  public boolean isDiskStalled() {
    return false;
  }

  @Override
  public void send(String node, Note note) {
    throw new AssertionError();
  }

  @Override
  public void propose(ReplicaSet next) {
    throw new AssertionError();
  }

  @Override
  public List<String> firstMembers() {
    throw new AssertionError();
  }

  @Override
  public List<String> membersByPolicy(ReplicaSet present) {
    return List.of();
  }

  @Override
  public Throttle throttle() {
    throw new AssertionError();
  }
}
