package dev.warren.internal.store.raft;

import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftConfiguration;

/**
 * A configuration of Ratis's in Warren's types, which every write and every tick asks for.
 *
 * @param previous empty unless the members are being changed
 */
record Voters(
    RaftConfiguration source, List<Peer> all, List<NodeId> current, List<NodeId> previous) {

  static Voters of(RaftConfiguration source) {
    return new Voters(
        source,
        source.getAllPeers().stream()
            .map(RatisTypes::peer)
            .sorted(Comparator.comparing(Peer::id))
            .toList(),
        ids(source.getCurrentPeers()),
        ids(source.getPreviousPeers()));
  }

  /** These voters, unless Ratis has replaced the configuration. */
  @SuppressWarnings("ReferenceEquality") // A configuration is immutable.
  Voters updatedTo(RaftConfiguration latest) {
    return latest == source ? this : of(latest);
  }

  private static List<NodeId> ids(Collection<RaftPeer> peers) {
    return peers.stream().map(peer -> RatisTypes.nodeId(peer.getId())).toList();
  }
}
