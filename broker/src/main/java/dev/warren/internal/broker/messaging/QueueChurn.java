package dev.warren.internal.broker.messaging;

import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Origin;
import dev.warren.internal.topology.TopologyChange;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;

/** Counts the queues that come and go at this node's request, so each counts on one node. */
final class QueueChurn implements StoreListener {
  private final Origin self;
  private final Counter created;
  private final Counter deleted;

  QueueChurn(Origin self, MeterRegistry meters) {
    this.self = self;
    created =
        Counter.builder("warren.queues.created")
            .description("Queues that were created through this node")
            .register(meters);
    deleted =
        Counter.builder("warren.queues.deleted")
            .description("Queues that were deleted through this node")
            .register(meters);
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    boolean askedHere = false;
    for (Change change : changes) {
      if (change instanceof Origin origin) {
        askedHere = origin.equals(self);
      } else if (askedHere && change instanceof TopologyChange.OfQueue queue) {
        if (queue.before() == null) {
          created.increment();
        } else if (queue.after() == null) {
          deleted.increment();
        }
      }
    }
  }

  @Override
  public void onReplaced(StoreView view) {}
}
