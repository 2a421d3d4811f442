package dev.warren.internal.queues;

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
