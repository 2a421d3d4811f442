package dev.warren.internal.broker.replicas;

import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Topology;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** The meters of this node's part in queues' rings. Thread-safe. */
final class RingMeters {
  final Counter sent;
  final Counter received;
  final Counter proposals;
  private final MetadataStore store;
  private final BooleanSupplier isCurrent;
  private final String self;

  RingMeters(MetadataStore store, BooleanSupplier isCurrent, String self, MeterRegistry meters) {
    this.isCurrent = isCurrent;
    this.store = store;
    this.self = self;
    sent =
        Counter.builder("warren.ring.notes.sent")
            .description("Batches of changes, and reports of progress, for other replicas")
            .register(meters);
    received =
        Counter.builder("warren.ring.notes.received")
            .description("Batches of changes, and reports of progress, from other replicas")
            .register(meters);
    proposals =
        Counter.builder("warren.ring.proposals")
            .description("Changes of a queue's leader, ring or in-sync set that this node proposed")
            .register(meters);
    gauge(meters, "leading", "Replicated queues that this node leads", this::leads);
    gauge(
        meters,
        "following",
        "Replicated queues that this node follows",
        set -> !set.leader().equals(self) && set.members().contains(self));
    gauge(
        meters,
        "degraded",
        "Queues led here with a member that is out of sync",
        set -> leads(set) && set.inSync().size() < set.members().size());
  }

  /** A node that is cut off may have been replaced without knowing it. */
  private boolean leads(ReplicaSet set) {
    return set.leader().equals(self) && isCurrent.getAsBoolean();
  }

  private void gauge(MeterRegistry meters, String name, String text, Predicate<ReplicaSet> counts) {
    Gauge.builder(
            "warren.ring.queues." + name,
            () ->
                Topology.of(store.localView()).queues().stream()
                    .filter(queue -> queue.placement().isReplicated())
                    .map(Replication::replicasOf)
                    .filter(counts)
                    .count())
        .description(text)
        .register(meters);
  }
}
