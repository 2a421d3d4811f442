package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.Topology;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * On the metadata store's leader, deletes the temporary queues of nodes that are dead, and gives
 * the other queues of nodes that have been removed a new home. Owned by one background thread.
 */
final class Sweeper {
  private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);

  /** A client that needs such a queue gone sooner has it deleted by declaring it. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private final ReplicatedStore store;
  private final Peers peers;
  private final Liveness liveness;
  private final Janitor janitor;
  private final Map<String, Deadline> missing = new HashMap<>();
  private @Nullable Rows<Queue> surveyed;
  private Set<String> homes = Set.of();

  Sweeper(ReplicatedStore store, Peers peers, Liveness liveness, Janitor janitor) {
    this.store = store;
    this.peers = peers;
    this.liveness = liveness;
    this.janitor = janitor;
  }

  void sweep() {
    if (!peers.leads() || !store.isCurrent()) {
      missing.clear();
      surveyed = null;
      return;
    }
    Rows<Queue> queues = Topology.of(store.localView()).queues();
    if (queues != surveyed) {
      surveyed = queues;
      homes = queues.stream().map(queue -> queue.placement().node()).collect(Collectors.toSet());
    }
    missing.keySet().removeIf(node -> !homes.contains(node) || peers.isUp(node));
    for (String node : homes) {
      if (!peers.isUp(node)
          && missing.computeIfAbsent(node, unused -> Deadline.after(GRACE)).hasPassed()) {
        missing.put(node, Deadline.after(GRACE));
        sweep(
            node, queues.stream().filter(queue -> queue.placement().node().equals(node)).toList());
      }
    }
  }

  private void sweep(String node, List<Queue> queues) {
    List<Queue> temporary = queues.stream().filter(Queue::isTemporary).toList();
    if (!temporary.isEmpty()) {
      Futures.onEnd(
          liveness.isRunning(node),
          running -> {
            if (!running) {
              LOG.info("Deleting {} temporary queues of {}, which is down", temporary.size(), node);
              temporary.forEach(janitor::deleteLater);
            }
          },
          never -> {});
    }
    if (!peers.isMember(node) && temporary.size() < queues.size()) {
      LOG.warn(
          "{} has left the cluster with the messages of {} durable queues; they start again, empty, on {}",
          node,
          queues.size() - temporary.size(),
          peers.selfName());
      queues.stream()
          .filter(queue -> !queue.isTemporary())
          .forEach(queue -> janitor.move(queue, peers.selfName()));
    }
  }
}
