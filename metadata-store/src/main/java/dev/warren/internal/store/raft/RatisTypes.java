package dev.warren.internal.store.raft;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import java.util.List;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;

/** Conversions to and from Ratis's types, which include its own relocated protobuf. */
final class RatisTypes {
  private RatisTypes() {}

  static ByteString unshade(org.apache.ratis.thirdparty.com.google.protobuf.ByteString bytes) {
    return UnsafeByteOperations.unsafeWrap(bytes.toByteArray());
  }

  static org.apache.ratis.thirdparty.com.google.protobuf.ByteString shade(byte[] unshared) {
    return org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations.unsafeWrap(
        unshared);
  }

  static RaftPeerId peerId(NodeId id) {
    return RaftPeerId.valueOf(id.toString());
  }

  static NodeId nodeId(RaftPeerId id) {
    return NodeId.parse(id.toString());
  }

  static List<RaftPeer> raftPeers(List<Peer> peers) {
    return peers.stream()
        .map(
            peer ->
                RaftPeer.newBuilder()
                    .setId(peerId(peer.id()))
                    .setAddress(peer.address().toString())
                    .build())
        .toList();
  }

  static Peer peer(RaftPeer peer) {
    return new Peer(
        nodeId(peer.getId()), HostPort.parse(peer.getAddress(), ClusterLink.DEFAULT_PORT));
  }
}
