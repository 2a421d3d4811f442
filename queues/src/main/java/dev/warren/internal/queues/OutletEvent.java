package dev.warren.internal.queues;

import dev.warren.internal.queues.store.PackedMessage;
import java.util.List;

/** What a queue tells a channel. */
public sealed interface OutletEvent {
  static boolean endsWithEnd(List<OutletEvent> events) {
    return !events.isEmpty() && events.get(events.size() - 1) instanceof Ended;
  }

  /**
   * A message for a consumer, or the answer to a get.
   *
   * @param receipt what settles it; 0 if it needs no acknowledgement. A replicated queue gives one
   *     even with auto-ack
   * @param returns how often it has come back, as far as the queue knows
   * @param remaining for a get, the messages that are still ready
   */
  record Delivery(
      int consumer,
      long receipt,
      boolean redelivered,
      int returns,
      long remaining,
      PackedMessage message)
      implements OutletEvent {
    public Delivery withReceipt(long other) {
      return new Delivery(consumer, other, redelivered, returns, remaining, message);
    }
  }

  /** A get found nothing. */
  record Empty() implements OutletEvent {}

  /** The answer to a consume, which is refused if it clashes with an exclusive consumer. */
  record Started(int consumer, boolean accepted) implements OutletEvent {}

  /** Whether a queue with a single active consumer delivers to this one. */
  record Activity(int consumer, boolean active) implements OutletEvent {}

  /** The answer to a cancel. The consumer gets nothing after it. */
  record Cancelled(int consumer) implements OutletEvent {}

  /** A message waits for a grant. */
  record Hungry() implements OutletEvent {}

  /** Follows the deliveries that a grant of so many allowed. */
  record Spent(int granted) implements OutletEvent {}

  /** The last event, which also answers a close. */
  record Ended(End end) implements OutletEvent {}
}
