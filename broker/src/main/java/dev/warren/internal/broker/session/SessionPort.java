package dev.warren.internal.broker.session;

import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.WarrenException;

/** A protocol's side of a {@link Session}. Called on the connection's lane. */
public interface SessionPort {
  void deliver(Subscription consumer, long tag, boolean redelivered, PackedMessage message);

  /** The consumer's queue has been deleted, or its node has gone. */
  void onCancelled(Subscription consumer);

  /** Takes whether it also answers every earlier publish that has no answer yet. */
  void confirm(long number, boolean multiple, boolean accepted);

  /** A mandatory message reached no queue. */
  void returnUnroutable(PackedMessage message);

  /** The session cannot go on. */
  void fail(WarrenException cause);
}
