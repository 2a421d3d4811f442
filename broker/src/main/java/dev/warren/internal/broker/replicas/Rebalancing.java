package dev.warren.internal.broker.replicas;

import dev.warren.internal.topology.Queue;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/** Spreads leaders evenly, and moves as few as it can. */
final class Rebalancing {
  private Rebalancing() {}

  /** By queue id, the new leaders. */
  static Map<Long, String> plan(List<Queue> queues, Predicate<String> willLead) {
    Map<String, Integer> counts = new HashMap<>();
    queues.forEach(queue -> counts.merge(queue.placement().node(), 1, Integer::sum));
    ToIntFunction<String> count = node -> counts.getOrDefault(node, 0);
    Map<Long, String> moves = new HashMap<>();
    // Each move makes the counts more even, so this ends.
    for (boolean moved = true; moved; ) {
      moved = false;
      for (Queue queue : queues) {
        String from = moves.getOrDefault(queue.id(), queue.placement().node());
        String to =
            Replication.replicasOf(queue).inSync().stream()
                .filter(willLead)
                .min(Comparator.comparingInt(count))
                .orElse(from);
        if (count.applyAsInt(from) > count.applyAsInt(to) + 1) {
          counts.merge(from, -1, Integer::sum);
          counts.merge(to, 1, Integer::sum);
          moves.put(queue.id(), to);
          moved = true;
        }
      }
    }
    return moves;
  }
}
