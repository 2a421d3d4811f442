package dev.warren.internal.broker.events;

import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.store.Consensus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Notices members that go down or come back. Owned by one thread. */
final class MemberWatch {
  private final Consensus consensus;
  private final Peers peers;

  /** Whether each member is up, as far as a leader has announced it. */
  private final Map<NodeId, Boolean> announced = new HashMap<>();

  MemberWatch(Consensus consensus, Peers peers) {
    this.consensus = consensus;
    this.peers = peers;
  }

  /** News keeps while there is no live leader, so that a leader's successor tells of its death. */
  void look(Consumer<Event> out) {
    NodeId leader = consensus.leader();
    List<NodeId> others = peers.others();
    announced.keySet().retainAll(others);
    for (NodeId member : others) {
      boolean up = peers.isUp(member.name());
      Boolean was = announced.putIfAbsent(member, up);
      if (was == null
          || was == up
          || leader == null
          || (leader.equals(member) && !up)
          || !peers.isUp(leader.name())) {
        continue;
      }
      announced.put(member, up);
      if (peers.isSelf(leader.name())) {
        out.accept(new Event(up ? "node.up" : "node.down").put("node", member.name()));
      }
    }
  }
}
