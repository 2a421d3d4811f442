package dev.warren.internal.queues.replication;

import java.util.LinkedHashSet;
import java.util.Set;

/** A connection that one run has dialled to another. When it breaks, what is on its way is lost. */
final class SimLink {
  final SimRun from;
  final SimRun to;
  final Set<Runnable> whenBroken = new LinkedHashSet<>();
  boolean broken;

  private final SimCluster cluster;
  private final long[] arrivals = new long[2];

  SimLink(SimCluster cluster, SimRun from, SimRun to) {
    this.cluster = cluster;
    this.from = from;
    this.to = to;
  }

  void forth(Runnable task) {
    carry(0, to, task);
  }

  void back(Runnable task) {
    carry(1, from, task);
  }

  private void carry(int direction, SimRun receiver, Runnable task) {
    long now = cluster.clock.now();
    arrivals[direction] =
        Math.max(arrivals[direction], now + cluster.random.nextInt(from == to ? 1 : 5));
    receiver.schedule(
        arrivals[direction] - now,
        () -> {
          if (!broken && !cluster.isCut(from.name, to.name)) {
            task.run();
          } else {
            // Nothing may follow a gap.
            cluster.breakSoon(this, 3_000);
          }
        });
  }
}
