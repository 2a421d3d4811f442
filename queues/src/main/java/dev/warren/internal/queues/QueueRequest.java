package dev.warren.internal.queues;

/** A question or an order, which a queue answers with its {@link QueueStatus} from just before. */
public enum QueueRequest {
  INSPECT,
  /** A passive declaration, which puts off the queue's expiry. */
  TOUCH,
  /** As {@link #TOUCH}, by a client that may be about to consume. */
  DECLARE,
  PURGE,
  /** As {@link #INSPECT}, by a client that is about to delete the queue. */
  BEFORE_DELETION,
  /** If the condition holds, the queue stands still until it is deleted or told to resume. */
  HOLD_IF_UNUSED,
  HOLD_IF_EMPTY,
  HOLD_IF_UNUSED_AND_EMPTY,
  RESUME;

  /** How long a client waits for a replicated queue to answer. */
  public static final long REPLICATED_WAIT_MILLIS = 15_000;

  /** Such a request waits a little for dead letters to leave, and counts the rest as ready. */
  public boolean precedesDeletion() {
    return switch (this) {
      case BEFORE_DELETION, HOLD_IF_UNUSED, HOLD_IF_EMPTY, HOLD_IF_UNUSED_AND_EMPTY -> true;
      case INSPECT, TOUCH, DECLARE, PURGE, RESUME -> false;
    };
  }
}
