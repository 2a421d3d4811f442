package dev.warren.internal.queues.live;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.HeapShares;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands a queue's messages to its channels, and takes back what they settle. */
final class Takers {
  /** How soon a channel that holds too many is asked again, in case others have let go. */
  private static final long FULL_RETRY_MILLIS = 1000;

  private record PendingGet(Taker taker, boolean autoAck) {}

  private final Contents contents;
  private final Lifetime lifetime;
  private final QueueHooks hooks;
  private final Turns turns;
  private final Rotation rotation;
  private final HeapShares shares;
  private final LargeDeliveries large;
  private final Set<Taker> open = new LinkedHashSet<>();
  private final List<Taker> withNews = new ArrayList<>();
  private final ArrayDeque<PendingGet> gets = new ArrayDeque<>(1);
  private boolean retryDue;

  /** Whether this turn delivered nothing, for want of the head or of room for it. */
  private boolean stalled;

  private long unacknowledged;
  private long unacknowledgedBytes;
  private long published;
  private long delivered;
  private long acknowledged;
  private long redeliveries;

  Takers(Contents contents, Lifetime lifetime, QueueHooks hooks, Turns turns, HeapShares shares) {
    this.shares = shares;
    large = new LargeDeliveries(shares.deliveries(), turns);
    this.turns = turns;
    this.contents = contents;
    this.lifetime = lifetime;
    this.hooks = hooks;
    rotation = new Rotation(contents.settings.singleActiveConsumer());
  }

  void awaitActiveConsumer(long millis) {
    if (rotation.reserve()) {
      Runnable unused = turns.later(millis, rotation::endReservation);
    }
  }

  /** From any thread. The taker counts from its first command on. */
  Taker newTaker(Consumer<List<OutletEvent>> listener) {
    return new Taker(listener, withNews, this::mayHoldMore);
  }

  private boolean mayHoldMore(Taker taker) {
    taker.full = !shares.mayHoldMore(taker.unacknowledged.size());
    if (taker.full && !retryDue) {
      retryDue = true;
      Runnable unused =
          turns.later(
              FULL_RETRY_MILLIS,
              () -> {
                retryDue = false;
                open.forEach(this::wakeIfFull);
              });
    }
    return !taker.full;
  }

  long unacknowledged() {
    return unacknowledged;
  }

  QueueStatus status() {
    return new QueueStatus(
        contents.ready.count(),
        contents.ready.bytes(),
        unacknowledged,
        unacknowledgedBytes,
        rotation.size(),
        published,
        delivered,
        acknowledged,
        redeliveries);
  }

  boolean hasConsumers() {
    return rotation.size() > 0;
  }

  void obey(Taker taker, OutletCommand command, long nowMillis) {
    if (taker.closed) {
      return;
    }
    if (command instanceof OutletCommand.Settle settle) {
      settle(taker, settle);
    } else if (command instanceof OutletCommand.Credit credit) {
      taker.creditBytes += credit.bytes();
      large.onLeft(taker);
      wake(taker);
    } else if (command instanceof OutletCommand.Grant grant) {
      taker.grant(grant.messages());
      wake(taker);
    } else if (command instanceof OutletCommand.Ration ration) {
      taker.ration(ration.on());
      wake(taker);
    } else if (command instanceof OutletCommand.Get get) {
      open.add(taker);
      large.onLeft(taker);
      lifetime.onUse(nowMillis);
      gets.addLast(new PendingGet(taker, get.autoAck()));
    } else if (command instanceof OutletCommand.Consume consume) {
      open.add(taker);
      consume(taker, consume);
    } else if (command instanceof OutletCommand.Cancel cancel) {
      remove(taker.consumers.remove(cancel.consumer()), true, nowMillis);
      taker.tell(new OutletEvent.Cancelled(cancel.consumer()));
    } else if (command instanceof OutletCommand.Close close) {
      close(taker, close.orderly(), contents::requeue, nowMillis);
    } else if (command instanceof OutletCommand.CutOff) {
      close(taker, false, contents::putBack, nowMillis);
    }
  }

  private void consume(Taker taker, OutletCommand.Consume terms) {
    boolean admitted = rotation.admits(terms);
    taker.tell(new OutletEvent.Started(terms.consumer(), admitted));
    if (admitted) {
      var consumer = new QueueConsumer(taker, terms);
      taker.consumers.put(terms.consumer(), consumer);
      rotation.add(consumer);
      if (lifetime.onConsumer()) {
        hooks.onFirstUse();
      }
    }
  }

  private void remove(@Nullable QueueConsumer consumer, boolean orderly, long nowMillis) {
    if (consumer != null) {
      rotation.remove(consumer);
      if (!hasConsumers()) {
        lifetime.onLastConsumerGone(nowMillis, orderly, contents.mirror != null);
      }
    }
  }

  private void close(Taker taker, boolean orderly, Consumer<Entry> returnSent, long nowMillis) {
    taker.consumers.values().forEach(consumer -> remove(consumer, orderly, nowMillis));
    taker.consumers.clear();
    taker.takeBack(
        handed -> returnSent.accept(release(handed)), handed -> contents.putBack(release(handed)));
    gets.removeIf(get -> get.taker() == taker);
    open.remove(taker);
    large.onLeft(taker);
    end(taker, End.DELETED);
  }

  private static void end(Taker taker, End end) {
    taker.closed = true;
    taker.tell(new OutletEvent.Ended(end));
  }

  private void settle(Taker taker, OutletCommand.Settle settle) {
    boolean acknowledges = settle.outcome() == OutletCommand.Outcome.ACKNOWLEDGED;

    for (long receipt : settle.receipts()) {
      Taker.Handed handed = taker.unacknowledged.remove(receipt);
      if (handed != null) {
        settle(handed, settle.outcome());
        acknowledged += acknowledges && !handed.autoAck() ? 1 : 0;
      }
    }
    wakeIfFull(taker);
  }

  private void settle(Taker.Handed handed, OutletCommand.Outcome outcome) {
    Entry entry = release(handed);
    switch (outcome) {
      case ACKNOWLEDGED -> contents.discard(entry);
      case REQUEUED -> contents.requeue(entry);
      case REJECTED -> contents.drop(entry, DeadLetter.Reason.REJECTED);
    }
  }

  private Entry release(Taker.Handed handed) {
    unacknowledged--;
    unacknowledgedBytes -= handed.entry().bodyBytes;
    QueueConsumer consumer = handed.consumer();
    if (consumer != null) {
      consumer.unacknowledged--;
      rotation.wake(consumer);
    }
    return handed.entry();
  }

  private void wakeIfFull(Taker taker) {
    if (taker.full) {
      taker.full = false;
      wake(taker);
    }
  }

  private void wake(Taker taker) {
    taker.consumers.values().forEach(rotation::wake);
  }

  /** Counts a new message, and hands it to a consumer if none is ahead of it and one has room. */
  boolean offer(Entry entry) {
    published++;
    QueueConsumer consumer =
        contents.ready.count() == 0
                && rotation.hasCandidate()
                && !contents.deadLetters.isOverrun()
                && large.admits(entry)
            ? rotation.next()
            : null;
    if (consumer != null) {
      hand(entry, consumer.taker, consumer, consumer.terms.autoAck());
    }
    return consumer != null;
  }

  /** Answers gets and feeds consumers, as far as messages are ready and in the heap. */
  void dispatch(long nowMillis) {
    long deliveredBefore = delivered;
    boolean waits = handOut(nowMillis);
    stalled = waits && delivered == deliveredBefore;
    if (!waits) {
      large.withdraw();
      contents.ready.rest();
    }
  }

  /** Returns whether somebody waits for the head to be read, or for room to deliver it. */
  private boolean handOut(long nowMillis) {
    while (!gets.isEmpty() || rotation.hasCandidate()) {
      boolean clear = contents.expire(nowMillis) && !contents.deadLetters.isOverrun();
      if (!clear && !contents.deadLetters.isFull()) {
        return false; // The next turn goes on.
      }
      Entry head = clear ? contents.ready.peek() : null;
      if (head == null) {
        gets.forEach(get -> get.taker().tell(new OutletEvent.Empty()));
        gets.clear();
        return false;
      }
      if (!large.admits(head)) {
        return true;
      }
      if (head.message == null) {
        contents.ready.load(head, contents::lose);
        return true;
      }
      PendingGet get = gets.pollFirst();
      QueueConsumer consumer = get == null ? rotation.next() : null;
      if (get != null) {
        contents.ready.take(head);
        // What has expired behind it is not to be counted as remaining.
        contents.expire(nowMillis);
        hand(head, get.taker(), null, get.autoAck());
      } else if (consumer != null) {
        contents.ready.take(head);
        hand(head, consumer.taker, consumer, consumer.terms.autoAck());
      }
    }
    return false;
  }

  private void hand(Entry entry, Taker taker, @Nullable QueueConsumer consumer, boolean autoAck) {
    PackedMessage message = requireNonNull(entry.message);
    boolean redelivered = contents.onDelivery(entry);
    large.onHanded(entry, taker);
    delivered++;
    redeliveries += redelivered ? 1 : 0;
    long receipt = 0;
    if (autoAck && contents.mirror == null) {
      contents.discard(entry);
    } else {
      receipt = taker.keep(new Taker.Handed(entry, autoAck ? null : consumer, autoAck));
      unacknowledged++;
      unacknowledgedBytes += entry.bodyBytes;
      contents.bodies.setAside(entry);
    }
    if (consumer != null) {
      consumer.unacknowledged += autoAck ? 0 : 1;
      taker.creditBytes -= Outlet.weight(message.size());
    }
    taker.tell(
        new OutletEvent.Delivery(
            consumer == null ? Outlet.NO_CONSUMER : consumer.terms.consumer(),
            receipt,
            redelivered,
            Math.max(0, entry.returns),
            consumer == null ? contents.ready.count() : 0,
            message));
  }

  void flush() {
    withNews.removeIf(this::tryFlush);
  }

  /** A grant outlasts a stall, or a grant and the head might never be there in the same turn. */
  private boolean tryFlush(Taker taker) {
    if (stalled && taker.hasOnlyAGrant()) {
      return false;
    }
    taker.flush(contents.mirror);
    return true;
  }

  void forEachUnacknowledged(Consumer<Entry> action) {
    open.forEach(taker -> taker.unacknowledged.forEach(handed -> action.accept(handed.entry())));
  }

  void endAll(End end) {
    large.end();
    open.forEach(taker -> end(taker, end));
    open.clear();
    flush();
  }

  /** Answers a command that came after the end. */
  void refuse(Taker taker, End end) {
    if (!taker.closed) {
      end(taker, end);
      flush();
    }
  }
}
