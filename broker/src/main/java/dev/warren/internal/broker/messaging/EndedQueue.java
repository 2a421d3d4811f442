package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Stands for a queue that is not there. */
public record EndedQueue(End end) implements QueueHandle {
  @Override
  public void publish(Publication publication) {
    publication.end(end);
  }

  @Override
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    return CompletableFuture.failedFuture(new QueueEndedException(end));
  }

  @Override
  public Outlet open(Consumer<List<OutletEvent>> listener) {
    var told = new AtomicBoolean();
    return command -> {
      if (!told.getAndSet(true)) {
        listener.accept(List.of(new OutletEvent.Ended(end)));
      }
    };
  }
}
