package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.Queues;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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
  private final Queues queues;
  private final Map<String, Deadline> missing = new HashMap<>();
  private final Map<String, Deadline> departed = new HashMap<>();
  private final Homes homes = new Homes();
  private CompletableFuture<Void> departing = CompletableFuture.completedFuture(null);

  Sweeper(ReplicatedStore store, Peers peers, Liveness liveness, Janitor janitor, Queues queues) {
    this.queues = queues;
    this.store = store;
    this.peers = peers;
    this.liveness = liveness;
    this.janitor = janitor;
    store.addListener(homes);
  }

  void sweep() {
    if (!peers.leads() || !store.isCurrent()) {
      missing.clear();
      departed.clear();
      return;
    }
    Topology topology = Topology.of(store.localView());
    for (String node : overdue(missing, node -> !peers.isUp(node))) {
      onDown(
          node,
          topology.queues().stream()
              .filter(queue -> queue.placement().nodes().contains(node))
              .toList());
    }
    List<String> gone = overdue(departed, node -> !peers.isMember(node));
    if (!gone.isEmpty() && departing.isDone()) {
      onDeparted(gone, topology);
    }
  }

  /** The nodes of which the condition has held for the whole grace, which then starts again. */
  private List<String> overdue(Map<String, Deadline> since, Predicate<String> condition) {
    Set<String> now = homes.nodes().stream().filter(condition).collect(Collectors.toSet());
    since.keySet().retainAll(now);
    List<String> due =
        now.stream()
            .filter(
                node -> since.computeIfAbsent(node, unused -> Deadline.after(GRACE)).hasPassed())
            .toList();
    due.forEach(since::remove);
    return due;
  }

  private void onDown(String node, List<Queue> placed) {
    List<Queue> temporary = placed.stream().filter(Queue::isTemporary).toList();
    // Their node died before it chose their replicas, so they have never held a message.
    List<Queue> unfounded =
        placed.stream()
            .filter(queue -> queue.type().equals(Queue.QUORUM) && !queue.placement().isReplicated())
            .toList();
    if (temporary.isEmpty() && unfounded.isEmpty()) {
      return;
    }
    Futures.onEnd(
        liveness.isRunning(node),
        running -> {
          if (!running) {
            LOG.info("Deleting {} temporary queues of {}, which is down", temporary.size(), node);
            temporary.forEach(janitor::deleteLater);
            unfounded.forEach(queue -> janitor.move(queue, peers.selfName()));
          }
        },
        never -> {});
  }

  private void onDeparted(List<String> nodes, Topology topology) {
    var departure = new Departure(nodes::contains, peers.selfName());
    long lost = departure.affected(topology).stream().filter(departure::losesMessagesOf).count();
    departing = departure.carryOut(queues, topology);
    Futures.onEnd(
        departing,
        done -> warnOfLoss(nodes, lost),
        failure ->
            LOG.debug("Cannot move the queues of {} yet: {}", nodes, Futures.describe(failure)));
  }

  private static void warnOfLoss(List<String> nodes, long lost) {
    if (lost > 0) {
      LOG.warn(
          "{} has left the cluster with the messages of {} durable queues; they start again on other nodes, empty or from a stale copy",
          String.join(" and ", nodes),
          lost);
    }
  }
}
