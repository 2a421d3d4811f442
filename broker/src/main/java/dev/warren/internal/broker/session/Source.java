package dev.warren.internal.broker.session;

import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** One queue that a session takes messages from: its outlet, and what is owed to it. */
final class Source {
  private static final int CREDIT_BYTES_MIN = Outlet.WINDOW_BYTES / 4;

  final KnownQueue queue;
  final Map<Integer, Subscription> consumers = new LinkedHashMap<>();
  final CompletableFuture<Void> ended = new CompletableFuture<>();

  /** Messages that it has been granted and has not accounted for. */
  int granted;

  private final Client client;
  private final Outlet outlet;
  private OutletCommand.Outcome outcome = OutletCommand.Outcome.ACKNOWLEDGED;
  private long[] receipts = new long[8];
  private int receiptCount;
  private long creditOwed;

  /** The listener is called on the client's lane. */
  Source(Client client, KnownQueue queue, BiConsumer<Source, List<OutletEvent>> listener) {
    this.client = client;
    this.queue = queue;
    outlet =
        queue.handle().open(events -> client.lane.execute(() -> listener.accept(this, events)));
  }

  void send(OutletCommand command) {
    flushSettlements();
    outlet.send(command);
  }

  void settle(long receipt, OutletCommand.Outcome how) {
    if (how != outcome) {
      flushSettlements();
      outcome = how;
    }
    if (receiptCount == 0) {
      client.flushLater(this);
    } else if (receiptCount == receipts.length) {
      receipts = Arrays.copyOf(receipts, 2 * receiptCount);
    }
    receipts[receiptCount++] = receipt;
  }

  void flushSettlements() {
    if (receiptCount > 0) {
      outlet.send(new OutletCommand.Settle(outcome, Arrays.copyOf(receipts, receiptCount)));
      receiptCount = 0;
    }
  }

  void owe(int messageBytes) {
    creditOwed += Outlet.weight(messageBytes);
  }

  /** A client that does not read gets no more, and its messages stay in the queue. */
  void giveCredit() {
    if (creditOwed < CREDIT_BYTES_MIN) {
      return;
    }
    if (client.port.isWritable()) {
      outlet.send(new OutletCommand.Credit(creditOwed));
      creditOwed = 0;
    } else {
      client.creditWhenWritable(this);
    }
  }
}
