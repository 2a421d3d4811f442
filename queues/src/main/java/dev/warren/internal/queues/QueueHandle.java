package dev.warren.internal.queues;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A queue, on this node or another. Any thread may call it, no call blocks, and the calls of one
 * thread take effect in their order. Answers come on a lane.
 */
public interface QueueHandle {
  void publish(Publication publication);

  /** Fails with a {@link QueueEndedException}. */
  CompletableFuture<QueueStatus> ask(QueueRequest request);

  /** Opens a way to take messages. The listener gets the events in order, in lists that it owns. */
  Outlet open(Consumer<List<OutletEvent>> listener);
}
