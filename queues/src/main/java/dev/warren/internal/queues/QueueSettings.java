package dev.warren.internal.queues;

/**
 * How a queue behaves, by its arguments and policies together.
 *
 * @param deadLetters whether it has a dead-letter exchange
 * @param priorityMax 0 for a queue without priorities
 * @param deliveryLimit how often a message may come back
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
    long deliveryLimit) {
  /** For any of the times and limits. */
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** What a full queue does. */
  public enum Overflow {
    DROP_HEAD,
    REJECT_PUBLISH,
    REJECT_PUBLISH_DLX
  }
}
