package dev.warren.internal.queues.replication;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** The queue on a named node, as a client's node reaches it. */
record SimRemoteQueue(SimCluster cluster, SimRun from, String node) implements QueueHandle {
  @Override
  public void publish(Publication publication) {
    SimLink link = cluster.linkFrom(from, node);
    if (link == null) {
      publication.end(End.UNREACHABLE);
      return;
    }
    Runnable lost = () -> publication.end(End.UNREACHABLE);
    link.whenBroken.add(lost);
    Consumer<BitSet> answer =
        refused ->
            link.back(
                () -> {
                  link.whenBroken.remove(lost);
                  publication.done().accept(refused);
                });
    link.forth(
        () ->
            link.to
                .local()
                .publish(
                    new Publication(
                        publication.messages(), true, false, publication.stamp(), answer)));
  }

  @Override
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    throw new UnsupportedOperationException("the simulated clients only publish and consume");
  }

  @Override
  public Outlet open(Consumer<List<OutletEvent>> listener) {
    SimLink link = cluster.linkFrom(from, node);
    if (link == null) {
      return new EndedQueue(End.UNREACHABLE).open(listener);
    }
    var far = new AtomicReference<Outlet>();
    link.forth(
        () -> far.set(link.to.local().open(events -> link.back(() -> listener.accept(events)))));
    link.whenBroken.add(
        () -> {
          listener.accept(List.of(new OutletEvent.Ended(End.UNREACHABLE)));
          if (far.get() != null) {
            far.get().send(new OutletCommand.CutOff());
          }
        });
    return command -> link.forth(() -> far.get().send(command));
  }
}
