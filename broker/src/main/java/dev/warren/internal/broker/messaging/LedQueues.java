package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.replication.Replica;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.Queue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Reads the queues that this node leads, so that each is counted on one node. Thread-safe. */
public final class LedQueues {
  /** So many are asked at once, and messages wait behind no more than these. */
  private static final int AT_ONCE = 256;

  /** One queue. */
  public record Row(Queue queue, Replica.Figures figures) {}

  private final QueueHost host;
  private final Peers peers;
  private final ReplicatedStore store;

  LedQueues(QueueHost host, Peers peers, ReplicatedStore store) {
    this.host = host;
    this.peers = peers;
    this.store = store;
  }

  /** Blocks, so it is not for a lane. Gives nothing if some queue does not answer in time. */
  public Optional<List<Row>> read(Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    // A node that is cut off may have been replaced as a leader without knowing it.
    boolean current = store.isCurrent();
    List<Supplier<CompletableFuture<Optional<Row>>>> questions = new ArrayList<>();
    host.forEach(
        (known, replica) -> {
          Queue queue = known.record();
          if (peers.isSelf(queue.placement().node()) && (current || !known.failsOver())) {
            questions.add(
                () ->
                    replica
                        .figures()
                        .thenApply(led -> led.map(figures -> new Row(queue, figures))));
          }
        });
    List<Row> rows = new ArrayList<>();
    for (int from = 0; from < questions.size(); from += AT_ONCE) {
      List<CompletableFuture<Optional<Row>>> asked =
          questions.subList(from, Math.min(questions.size(), from + AT_ONCE)).stream()
              .map(Supplier::get)
              .toList();
      if (!Futures.join(
          CompletableFuture.allOf(asked.toArray(CompletableFuture[]::new))
              .thenApply(all -> true)
              .completeOnTimeout(false, deadline.remaining().toNanos(), TimeUnit.NANOSECONDS))) {
        return Optional.empty();
      }
      asked.forEach(answer -> answer.join().ifPresent(rows::add));
    }
    return Optional.of(rows);
  }
}
