package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.replication.FailoverQueue;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One life of one queue, as this node knows it. Thread-safe. */
public final class KnownQueue {
  private record Cached(int policyEpoch, QueueRules rules) {}

  private final Directory directory;
  private volatile Queue record;
  private volatile QueueHandle handle = new EndedQueue(End.UNREACHABLE);

  /** What this node itself has of the queue. */
  private volatile QueueHandle local = handle;

  private @Nullable FailoverQueue failover;
  private boolean ended;
  private volatile @Nullable Cached cached;

  KnownQueue(Directory directory, Queue record) {
    this.directory = directory;
    this.record = record;
    locate();
  }

  public Queue record() {
    return record;
  }

  /** Unlike {@link #record}, never names a leader that the handle has yet to turn to. */
  synchronized Queue settledRecord() {
    return record;
  }

  public QueueHandle handle() {
    return handle;
  }

  /** Its commands keep their place among publications, also if the queue becomes replicated. */
  public Outlet open(Consumer<List<OutletEvent>> listener) {
    QueueHandle opened = handle;
    Outlet outlet = opened.open(listener);
    if (opened instanceof FailoverQueue) {
      return outlet;
    }
    return command -> {
      if (handle instanceof FailoverQueue following) {
        following.sendInOrder(outlet, command);
      } else {
        outlet.send(command);
      }
    };
  }

  /** Matches the policies' patterns if those have changed, so it is not for the store's thread. */
  public QueueRules rules() {
    Cached known = cached;
    int epoch = directory.policyEpoch();
    if (known == null || known.policyEpoch() != epoch) {
      known = new Cached(epoch, QueueRules.of(record, directory.policyOf(record)));
      cached = known;
    }
    return known.rules();
  }

  /** Fails with what {@link #explain} gives. */
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    return handle
        .ask(request)
        .exceptionally(
            failure -> {
              throw explain(End.of(failure));
            });
  }

  /** Tells a client why the queue does not answer. The cause is a {@link QueueEndedException}. */
  public WarrenException explain(End end) {
    Queue queue = record;
    String label = Labels.queue(queue.vhost(), queue.name());
    return new WarrenException(
        ErrorCode.NOT_FOUND,
        end == End.DELETED
            ? "no " + label
            : failsOver()
                ? label + " has no leader, or too few of its replicas are running"
                : "home node %s of %s%s is down or inaccessible"
                    .formatted(
                        UserText.quote(queue.placement().node()),
                        queue.durable() ? "durable " : "",
                        label),
        new QueueEndedException(end));
  }

  /** Whether another node may take over when its leader fails. */
  public boolean failsOver() {
    Queue queue = record;
    return queue.placement().isReplicated() || queue.type().equals(Queue.QUORUM);
  }

  /** Changes whenever its clients must turn to another leader, or to the same one anew. */
  public long epoch() {
    return record.placement().replicas().getEpoch();
  }

  public synchronized boolean hasEnded() {
    return ended;
  }

  QueueHandle local() {
    return local;
  }

  synchronized void setRecord(Queue changed) {
    boolean moved =
        changed.placement().replicas().getEpoch() != epoch()
            || !changed.placement().node().equals(record.placement().node());
    record = changed;
    if (moved) {
      locate();
    }
  }

  synchronized void setLocal(QueueHandle changed) {
    local = changed;
    if (directory.isSelf(record.placement().node())) {
      locate();
    }
  }

  synchronized void end(End end) {
    ended = true;
    if (failover != null) {
      failover.onEnded(end);
    }
  }

  /**
   * Once it has failed over it keeps to that way, or a later publication could overtake an earlier.
   */
  private void locate() {
    String node = record.placement().node();
    QueueHandle leader = directory.isSelf(node) ? local : directory.remote(node, record.id());
    if (failover != null) {
      failover.onMoved(leader);
    } else if (failsOver()) {
      failover =
          new FailoverQueue(
              directory.laneOf(record),
              ThreadLocalRandom.current().nextLong() | 1,
              leader,
              this::failsOver);
    }
    handle = failover != null ? failover : leader;
  }
}
