package dev.warren.internal.link;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.proto.link.LinkProtos.NodeRef;

/** A node, and the address at which it asks to be dialled. */
public record Peer(NodeId id, HostPort address) {
  public static Peer of(NodeRef ref) {
    return new Peer(NodeId.of(ref), HostPort.parse(ref.getAddress(), ClusterLink.DEFAULT_PORT));
  }

  public NodeRef toRef() {
    return id.toRef().toBuilder().setAddress(address.toString()).build();
  }

  public String name() {
    return id.name();
  }
}
