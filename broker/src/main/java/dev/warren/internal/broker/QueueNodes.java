package dev.warren.internal.broker;

import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.topology.Placement;
import dev.warren.internal.topology.Queue;
import java.util.List;

/**
 * The nodes that have a queue, as listings and events name them.
 *
 * @param inSync the members that have all its messages
 */
public record QueueNodes(String leader, List<String> members, List<String> inSync) {
  public static QueueNodes of(Queue queue) {
    Placement placement = queue.placement();
    return new QueueNodes(
        placement.node(),
        placement.nodes(),
        placement.isReplicated()
            ? ReplicaSet.of(placement.node(), placement.replicas()).inSync()
            : placement.nodes());
  }
}
