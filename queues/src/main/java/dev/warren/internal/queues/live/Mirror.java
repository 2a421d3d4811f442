package dev.warren.internal.queues.live;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.function.Consumer;

/** What keeps a queue's replicas in step with it. Called on the queue's lane. */
public interface Mirror {
  void onEnqueued(Entry entry, PackedMessage message);

  /** Follows the publication's messages. */
  void onPublished(Ledger.Line line);

  void onDelivered(Entry entry);

  void onReturned(Entry entry);

  void onRemoved(Entry entry);

  void onPurged();

  /** A stored message is unreadable. Returns true if a replica that has it will take over. */
  boolean onDamage();

  /** False while it is known that nothing can be committed, as below a majority. */
  boolean canCommit();

  /** What has been told up to here may be sent. */
  void endTurn();

  /**
   * Calls one of the two on the lane, in the order of these calls: the first once every replica
   * that could take over has all that has been told so far.
   */
  void whenCommitted(Runnable committed, Consumer<End> ended);
}
