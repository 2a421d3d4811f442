package dev.warren.internal.queues;

import dev.warren.internal.queues.store.PackedMessage;

/**
 * How a queue behaves, by its arguments and policies together.
 *
 * @param deadLetters whether it has a dead-letter exchange
 * @param priorityMax 0 for a queue without priorities
 * @param deliveryLimit how often a message may come back
 * @param quorum whether it is of that type, which keeps every message, and has two priorities
 */
public record QueueSettings(
    boolean durable,
    boolean autoDelete,
    long messageTtlMillis,
    long expiresMillis,
    long lengthMax,
    long bytesMax,
    Overflow overflow,
    boolean deadLetters,
    int priorityMax,
    boolean singleActiveConsumer,
    long deliveryLimit,
    boolean quorum) {
  /** For any of the times and limits. */
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** Above this, a message has the higher of a quorum queue's priorities. */
  private static final int NORMAL_PRIORITY_MAX = 4;

  /** Whether the message is to survive a restart. */
  public boolean keeps(PackedMessage message) {
    return quorum || (durable && message.isPersistent());
  }

  public int priorityOf(PackedMessage message) {
    return quorum
        ? (message.priority() > NORMAL_PRIORITY_MAX ? 1 : 0)
        : Math.min(message.priority(), priorityMax);
  }

  /** What a full queue does. */
  public enum Overflow {
    DROP_HEAD,
    REJECT_PUBLISH,
    REJECT_PUBLISH_DLX
  }
}
