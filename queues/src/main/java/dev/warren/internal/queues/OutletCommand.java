package dev.warren.internal.queues;

/** What a channel tells a queue. */
public sealed interface OutletCommand {
  /** What becomes of a delivered message. */
  enum Outcome {
    ACKNOWLEDGED,
    REQUEUED,
    REJECTED
  }

  /**
   * Starts a consumer, whose number the channel chooses.
   *
   * @param prefetch 0 for no limit
   * @param wasActive it was the single active consumer under the last leader
   */
  record Consume(
      int consumer,
      boolean autoAck,
      boolean exclusive,
      int prefetch,
      long priority,
      boolean wasActive)
      implements OutletCommand {
    public Consume(int consumer, boolean autoAck, boolean exclusive, int prefetch, long priority) {
      this(consumer, autoAck, exclusive, prefetch, priority, false);
    }

    public Consume withActivity(boolean active) {
      return new Consume(consumer, autoAck, exclusive, prefetch, priority, active);
    }
  }

  /** Ends a consumer. What it was given stays unacknowledged. */
  record Cancel(int consumer) implements OutletCommand {}

  /** Asks for one message. */
  record Get(boolean autoAck) implements OutletCommand {}

  /** Takes receipts. One that is unknown is passed over. */
  @SuppressWarnings("ArrayRecordComponent") // Handed over, and never compared.
  record Settle(Outcome outcome, long[] receipts) implements OutletCommand {}

  /**
   * The channel has sent on deliveries of this {@link Outlet#weight}, or changes its window by it.
   */
  record Credit(long bytes) implements OutletCommand {}

  /** Whether consumers that acknowledge need a {@link Grant} for each message. */
  record Ration(boolean on) implements OutletCommand {}

  /** Answers {@link OutletEvent.Hungry}. What cannot be used at once lapses. */
  record Grant(int messages) implements OutletCommand {}

  /**
   * Ends the consumers and requeues what is unacknowledged.
   *
   * @param orderly false if the client or its node vanished
   */
  record Close(boolean orderly) implements OutletCommand {}

  /**
   * Closes it through no act of the client's, so what comes back is not counted against the
   * messages.
   */
  record CutOff() implements OutletCommand {}
}
