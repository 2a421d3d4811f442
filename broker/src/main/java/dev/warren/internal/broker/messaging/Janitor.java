package dev.warren.internal.broker.messaging;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.broker.Queues;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.topology.EditQueues;
import dev.warren.internal.proto.topology.StoredReplicas;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.topology.Queue;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the changes that nodes make to queues by themselves, many in one command. Each names the
 * queue's id, so none can touch a newer queue of the same name, and each is tried until it is made.
 */
public final class Janitor {
  private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);

  /** Short enough that other clients' writes get their turn. */
  static final int BATCH_MAX = 500;

  private static final long RETRY_MILLIS = 500;
  static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Queues queues;
  private final Lane lane;
  private final boolean affectsRouting;

  // Owned by the lane. A queue is here at most once for each kind of edit.
  private final Map<EditQueues.Edit, CompletableFuture<Void>> pending = new LinkedHashMap<>();
  private boolean writing;

  public Janitor(Queues queues, Lane lane, boolean affectsRouting) {
    this.affectsRouting = affectsRouting;
    this.queues = queues;
    this.lane = lane;
  }

  /** Completes once every serving node has forgotten the queue. Never fails. */
  public CompletableFuture<Void> delete(Queue queue) {
    return delete(queue, queue.placement().replicas().getEpoch());
  }

  /** Does nothing once the queue has another leader, or has been mirrored since. */
  CompletableFuture<Void> delete(Queue queue, long epoch) {
    return submit(edit(queue).setDelete(true).setEpoch(epoch));
  }

  void deleteLater(Queue queue) {
    CompletableFuture<Void> unused = delete(queue);
  }

  void markConsumed(Queue queue) {
    submitLater(edit(queue).setMarkConsumed(true));
  }

  void move(Queue queue, String node) {
    submitLater(moving(queue, node));
  }

  private void submitLater(EditQueues.Edit.Builder edit) {
    CompletableFuture<Void> unused = submit(edit);
  }

  static EditQueues.Edit.Builder moving(Queue queue, String node) {
    return edit(queue)
        .setMoveTo(node)
        .setReplicasVersion(queue.placement().replicas().getVersion());
  }

  public CompletableFuture<Void> setReplicas(Queue queue, StoredReplicas replicas) {
    return submit(edit(queue).setSetReplicas(replicas));
  }

  static EditQueues.Edit.Builder edit(Queue queue) {
    return EditQueues.Edit.newBuilder()
        .setVhost(queue.vhost())
        .setName(queue.name())
        .setId(queue.id());
  }

  private CompletableFuture<Void> submit(EditQueues.Edit.Builder edit) {
    var done = new CompletableFuture<Void>();
    lane.execute(
        () -> {
          CompletableFuture<Void> earlier = pending.putIfAbsent(edit.build(), done);
          if (earlier != null) {
            Futures.onEnd(earlier, done::complete, never -> {});
          } else if (!writing) {
            writing = true;
            lane.execute(this::write);
          }
        });
    return done;
  }

  private void write() {
    List<EditQueues.Edit> batch = pending.keySet().stream().limit(BATCH_MAX).toList();
    writing = !batch.isEmpty();
    if (!writing) {
      return;
    }
    Futures.onEnd(
        queues.edit(EditQueues.newBuilder().addAllEdits(batch).build(), TIMEOUT, affectsRouting),
        done ->
            lane.execute(
                () -> {
                  batch.forEach(edit -> requireNonNull(pending.remove(edit)).complete(null));
                  write();
                }),
        failure -> {
          LOG.debug("Cannot clean up queues yet: {}", Futures.describe(failure));
          lane.schedule(RETRY_MILLIS, this::write);
        });
  }
}
