package dev.warren.internal.broker.messaging;

import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.QueuePlaced;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The nodes that have a queue or a replica, known without looking at every queue. Thread-safe. */
final class Homes implements StoreListener {
  private final Map<String, Integer> queuesByNode = new HashMap<>();

  synchronized Set<String> nodes() {
    return Set.copyOf(queuesByNode.keySet());
  }

  @Override
  public synchronized void onReplaced(StoreView view) {
    queuesByNode.clear();
    Topology.of(view).queues().forEach(queue -> count(queue, 1));
  }

  @Override
  public synchronized void onApplied(StoreView view, List<Change> changes) {
    for (Change change : changes) {
      if (change instanceof TopologyChange.OfQueue queue) {
        count(queue.after(), 1);
        count(queue.before(), -1);
      } else if (change instanceof QueuePlaced placed) {
        count(placed.after(), 1);
        count(placed.before(), -1);
      }
    }
  }

  private void count(@Nullable Queue queue, int change) {
    if (queue != null) {
      for (String node : queue.placement().nodes()) {
        queuesByNode.merge(node, change, (had, more) -> had + more == 0 ? null : had + more);
      }
    }
  }
}
