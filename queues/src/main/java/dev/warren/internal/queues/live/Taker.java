package dev.warren.internal.queues.live;

import dev.warren.internal.queues.NumberedItems;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.store.Entry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The queue's end of an {@link Outlet}: one channel's consumers, deliveries and allowances. */
final class Taker {

  /** A delivery. One that counts towards no prefetch limit has no consumer. */
  record Handed(Entry entry, @Nullable QueueConsumer consumer, boolean autoAck) {}

  final NumberedItems<Handed> unacknowledged = new NumberedItems<>();
  final Map<Integer, QueueConsumer> consumers = new LinkedHashMap<>();

  long creditBytes = Outlet.WINDOW_BYTES;
  boolean rationed;
  boolean closed;

  /** Whether a consumer has been passed over because the channel holds too many. */
  boolean full;

  private final Consumer<List<OutletEvent>> listener;
  private final List<Taker> withNews;
  private final Predicate<Taker> mayHoldMore;
  private List<OutletEvent> events = new ArrayList<>();

  private boolean listed;
  private boolean hungry;
  private int granted;
  private int permits;
  private long lastReceipt;
  private long lastReceiptSent;

  /** Takes the queue's list of takers to {@link #flush} at the end of the turn. */
  Taker(Consumer<List<OutletEvent>> listener, List<Taker> withNews, Predicate<Taker> mayHoldMore) {
    this.mayHoldMore = mayHoldMore;
    this.listener = listener;
    this.withNews = withNews;
  }

  /** Returns the delivery's receipt. */
  long keep(Handed handed) {
    lastReceipt = unacknowledged.add(handed);
    return lastReceipt;
  }

  /** Takes back every delivery. Those that still wait for the replicas have reached no client. */
  void takeBack(Consumer<Handed> sent, Consumer<Handed> unsent) {
    unacknowledged.removeUpTo(lastReceiptSent, sent);
    unacknowledged.removeUpTo(Long.MAX_VALUE, unsent);
  }

  void tell(OutletEvent event) {
    events.add(event);
    list();
  }

  void grant(int messages) {
    granted += messages;
    permits += messages;
    hungry = false;
    list();
  }

  /** Takes leave to hand a consumer a message that it will acknowledge, or asks for it. */
  boolean takePermit() {
    if (!mayHoldMore.test(this)) {
      return false;
    }
    if (!rationed) {
      return true;
    }
    if (permits > 0) {
      permits--;
      return true;
    }
    if (!hungry) {
      hungry = true;
      tell(new OutletEvent.Hungry());
    }
    return false;
  }

  /** Whether a flush would do nothing but give a grant back. */
  boolean hasOnlyAGrant() {
    return granted > 0 && events.isEmpty();
  }

  void ration(boolean on) {
    rationed = on;
    hungry = false;
  }

  /**
   * A replicated queue tells nothing until its replicas know, so the next leader cannot contradict
   * it.
   */
  void flush(@Nullable Mirror mirror) {
    if (granted > 0 && !closed) {
      events.add(new OutletEvent.Spent(granted));
    }
    granted = 0;
    permits = 0;
    listed = false;
    List<OutletEvent> told = events;
    events = new ArrayList<>();
    long receiptsUpTo = lastReceipt;
    if (mirror == null) {
      lastReceiptSent = receiptsUpTo;
      listener.accept(told);
    } else {

      mirror.whenCommitted(
          () -> {
            lastReceiptSent = receiptsUpTo;
            listener.accept(told);
          },
          end -> listener.accept(told.stream().filter(Taker::holdsWithoutCommit).toList()));
    }
  }

  /** The next leader makes the deliveries, and may have a message for a get that found none. */
  private static boolean holdsWithoutCommit(OutletEvent event) {
    return !(event instanceof OutletEvent.Delivery || event instanceof OutletEvent.Empty);
  }

  private void list() {
    if (!listed) {
      listed = true;
      withNews.add(this);
    }
  }
}
