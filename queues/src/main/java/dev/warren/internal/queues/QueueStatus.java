package dev.warren.internal.queues;

/**
 * A queue's counts. Bytes are those of bodies. The last four only rise, and start from 0 when a
 * node begins to lead the queue.
 *
 * @param published messages that it took
 * @param delivered messages that it handed to consumers and gets
 * @param acknowledged deliveries that clients acknowledged, which leaves out automatic ones
 * @param redelivered deliveries that were marked as possible repeats
 */
public record QueueStatus(
    long ready,
    long readyBytes,
    long unacknowledged,
    long unacknowledgedBytes,
    int consumers,
    long published,
    long delivered,
    long acknowledged,
    long redelivered) {
  /** Of a queue that has never had a message. */
  public static QueueStatus empty(int consumers) {
    return new QueueStatus(0, 0, 0, 0, consumers, 0, 0, 0, 0);
  }

  public QueueStatus withMoreReady(long messages) {
    return new QueueStatus(
        ready + messages,
        readyBytes,
        unacknowledged,
        unacknowledgedBytes,
        consumers,
        published,
        delivered,
        acknowledged,
        redelivered);
  }
}
