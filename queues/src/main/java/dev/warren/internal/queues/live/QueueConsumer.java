package dev.warren.internal.queues.live;

import dev.warren.internal.queues.OutletCommand;

/** One consumer, as its queue knows it. */
final class QueueConsumer {
  final Taker taker;
  final OutletCommand.Consume terms;
  int unacknowledged;
  boolean cancelled;

  /** Whether it is in the rotation. */
  boolean inLine;

  QueueConsumer(Taker taker, OutletCommand.Consume terms) {
    this.taker = taker;
    this.terms = terms;
  }

  /** Whether it may have a message now, which it then must be given. */
  boolean claim() {
    return taker.creditBytes > 0
        && (terms.autoAck()
            || ((terms.prefetch() == 0 || unacknowledged < terms.prefetch())
                && taker.takePermit()));
  }
}
