package dev.warren.internal.queues.live;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.QueueSettings;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a queue needs of the broker around it. Called on the queue's lane. */
public interface QueueHooks {
  /** Routes and publishes them. A future gives false if its letter should be sent again later. */
  List<CompletableFuture<Boolean>> deadLetter(List<DeadLetter> letters);

  /** The queue has its first consumer. */
  void onFirstUse();

  /** The queue has expired or lost its last consumer, and stands still until it is deleted. */
  void onAbandoned(long epoch);

  /** Whether the queue's present policy gives these, which only a node with a majority can know. */
  default boolean areCurrent(QueueSettings settings) {
    return true;
  }

  /** Whether it has had a consumer under an earlier leader. */
  default boolean wasUsed() {
    return false;
  }

  /** The queue no longer runs here. */
  default void onEnded() {}
}
