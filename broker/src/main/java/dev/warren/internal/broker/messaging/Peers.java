package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.remote.RemoteNode;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Pipe;
import dev.warren.internal.link.Service;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.store.node.ReplicatedStore;
import io.netty.channel.EventLoop;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The other members, by the names that queues' placements use. Thread-safe. */
public final class Peers {
  private final ClusterLink link;
  private final ReplicatedStore store;
  private final Lanes lanes;
  private final String name;
  private final Map<String, RemoteNode> nodes = new ConcurrentHashMap<>();
  private volatile Predicate<NodeId> reachable = member -> true;

  Peers(ClusterLink link, ReplicatedStore store, Lanes lanes) {
    this.link = link;
    this.store = store;
    this.lanes = lanes;
    this.name = link.self().name();
  }

  void watchWith(Predicate<NodeId> isReachable) {
    reachable = isReachable;
  }

  public String selfName() {
    return name;
  }

  public boolean isSelf(String node) {
    return name.equals(node);
  }

  public List<NodeId> others() {
    return store.consensus().voters().stream()
        .map(Peer::id)
        .filter(member -> !isSelf(member.name()))
        .toList();
  }

  /** Null unless it is another member. */
  public @Nullable NodeId idOf(String node) {
    return others().stream()
        .filter(member -> member.name().equals(node))
        .max(Comparator.comparing(reachable::test))
        .orElse(null);
  }

  /** Also a node that is on its way in or out. */
  public boolean isMember(String node) {
    return isSelf(node)
        || idOf(node) != null
        || store.localView().get(RosterSection.KEY).members().keySet().stream()
            .anyMatch(member -> member.name().equals(node));
  }

  public boolean isUp(String node) {
    NodeId member = idOf(node);
    return isSelf(node) || (member != null && reachable.test(member));
  }

  /** Whether this node leads the metadata store. */
  public boolean leads() {
    return link.self().id().equals(store.consensus().leader());
  }

  RemoteNode node(String node) {
    return nodes.computeIfAbsent(
        node,
        unused -> {
          EventLoop loop = lanes.loopFor(node.hashCode());
          return new RemoteNode(
              node,
              Lanes.of(loop),
              listener -> dial(node, Service.QUEUES, loop, listener),
              () -> isUp(node));
        });
  }

  public void dial(String node, Service service, EventLoop loop, Pipe.Listener listener) {
    NodeId member = idOf(node);
    if (member == null) {
      listener.onClosed("it is not a member");
    } else {
      link.openPipe(member, service, loop, listener);
    }
  }
}
