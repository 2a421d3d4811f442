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
  /**
   * The full windows that a connection may have at first. A further source starts with a small one,
   * which grows while the client keeps up, so many channels do not multiply what may lie unsent.
   */
  private static final int FULL_WINDOWS_BYTES_MAX = 16 * Outlet.WINDOW_BYTES;

  private static final int WINDOW_BYTES_MIN = 16 << 10;

  final KnownQueue queue;
  final Map<Integer, Subscription> consumers = new LinkedHashMap<>();
  final CompletableFuture<Void> ended = new CompletableFuture<>();

  /** Messages that it has been granted and has not accounted for. */
  int granted;

  private final Client client;
  private final ResumingOutlet outlet;
  private OutletCommand.Outcome outcome = OutletCommand.Outcome.ACKNOWLEDGED;
  private long[] receipts = new long[8];
  private int receiptCount;
  private long creditOwed;
  private int windowBytes;
  private boolean starved;

  /** The listener is called on the client's lane. */
  Source(Client client, KnownQueue queue, BiConsumer<Source, List<OutletEvent>> listener) {
    this.client = client;
    this.queue = queue;
    outlet = new ResumingOutlet(queue, client.lane, events -> listener.accept(this, events));
    resize(client.windowBytes < FULL_WINDOWS_BYTES_MAX ? Outlet.WINDOW_BYTES : WINDOW_BYTES_MIN);
    if (windowBytes < Outlet.WINDOW_BYTES) {
      outlet.send(new OutletCommand.Credit(windowBytes - Outlet.WINDOW_BYTES));
    }
    creditOwed = 0;
  }

  private void resize(int bytes) {
    client.windowBytes += bytes - windowBytes;
    creditOwed += bytes - windowBytes;
    windowBytes = bytes;
  }

  /** Nothing more will come from it. */
  void release() {
    resize(0);
    creditOwed = -1;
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

  void check() {
    outlet.check();
  }

  void owe(int messageBytes) {
    creditOwed += Outlet.weight(messageBytes);
  }

  /** A client that does not read gets no more, and its messages stay in the queue. */
  void giveCredit() {
    if (creditOwed < windowBytes / 4) {
      return;
    }
    if (client.port.isWritable()) {
      if (!starved) {
        resize(Math.min(Outlet.WINDOW_BYTES, 2 * windowBytes));
      }
      starved = false;
      outlet.send(new OutletCommand.Credit(creditOwed));
      creditOwed = 0;
    } else {
      starved = true;
      client.creditWhenWritable(this);
    }
  }
}
