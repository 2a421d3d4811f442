package dev.warren.internal.broker;

import dev.warren.internal.topology.Queue;
import java.util.List;

/**
 * The nodes that have a queue, as listings and events name them.
 *
 * @param inSync the members that have all its messages
 */
public record QueueNodes(String leader, List<String> members, List<String> inSync) {
  public static QueueNodes of(Queue queue) {
    String node = queue.placement().node();
    return new QueueNodes(node, List.of(node), List.of(node));
  }
}
