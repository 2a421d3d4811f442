package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One life of one queue, as this node knows it. Thread-safe. */
public final class KnownQueue {
  private record Cached(int policyEpoch, QueueRules rules) {}

  private final Directory directory;
  private volatile Queue record;
  private volatile QueueHandle handle;
  private volatile @Nullable Cached cached;

  KnownQueue(Directory directory, Queue record, QueueHandle handle) {
    this.directory = directory;
    this.record = record;
    this.handle = handle;
  }

  public Queue record() {
    return record;
  }

  public QueueHandle handle() {
    return handle;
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
            : "home node %s of %s%s is down or inaccessible"
                .formatted(
                    UserText.quote(queue.placement().node()),
                    queue.durable() ? "durable " : "",
                    label),
        new QueueEndedException(end));
  }

  void setRecord(Queue changed) {
    record = changed;
  }

  void setHandle(QueueHandle changed) {
    handle = changed;
  }
}
