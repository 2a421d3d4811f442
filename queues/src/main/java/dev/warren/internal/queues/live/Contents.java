package dev.warren.internal.queues.live;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.queues.store.Recovered;

/** A queue's messages, and the rules by which they come, expire, overflow and go. */
final class Contents {
  /** How many messages one turn may drop, so that the lane's other work is not held up. */
  private static final int DROPS_IN_A_TURN_MAX = 10_000;

  final Bodies bodies;
  final ReadyMessages ready;
  final DeadLetters deadLetters;

  QueueSettings settings;

  private final long recoveredUpTo;
  private long lastSequence;
  private long deliveredUpTo;
  private int dropsLeft = DROPS_IN_A_TURN_MAX;

  Contents(
      QueueSettings settings, Recovered recovered, Bodies bodies, QueueHooks hooks, Turns turns) {
    this.settings = settings;
    this.bodies = bodies;
    lastSequence = recovered.entries().highestSequence();
    recoveredUpTo = recovered.deliveredUpTo();
    deliveredUpTo = recoveredUpTo;
    ready = new ReadyMessages(bodies, settings.priorityMax(), recovered.entries());
    deadLetters = new DeadLetters(bodies, hooks, turns, this::discard);
  }

  boolean isDurable(PackedMessage message) {
    return settings.durable() && message.isPersistent();
  }

  /** Whether the queue is full and turns the message away, perhaps to its dead-letter exchange. */
  boolean refuses(PackedMessage message, long nowMillis) {
    if (settings.overflow() == QueueSettings.Overflow.DROP_HEAD
        || (ready.count() < settings.lengthMax()
            && ready.bytes() + message.bodyBytes() <= settings.bytesMax())) {
      return false;
    }
    if (settings.overflow() == QueueSettings.Overflow.REJECT_PUBLISH_DLX
        && settings.deadLetters()) {
      deadLetters.add(entryFor(message, nowMillis, false), DeadLetter.Reason.MAXLEN);
    }
    return true;
  }

  /** Numbers and stores a message, which the caller hands out or makes ready. */
  Entry admit(PackedMessage message, long nowMillis) {
    return entryFor(message, nowMillis, isDurable(message));
  }

  private Entry entryFor(PackedMessage message, long nowMillis, boolean durable) {
    long ttl = settings.messageTtlMillis();
    long ownTtl = message.ttlMillis();
    if (ownTtl != PackedMessage.NO_TTL) {
      ttl = Math.min(ttl, ownTtl);
    }
    var entry =
        new Entry(
            ++lastSequence,
            ttl == QueueSettings.UNLIMITED ? Entry.NEVER : nowMillis + ttl,
            Math.min(message.priority(), settings.priorityMax()),
            message.size(),
            message.bodyBytes());
    bodies.admit(entry, message, durable);
    return entry;
  }

  /** Notes that the entry is being handed out, and returns whether it may have been before. */
  boolean onDelivery(Entry entry) {
    deliveredUpTo = Math.max(deliveredUpTo, entry.sequence);
    return entry.returns > 0 || entry.sequence <= recoveredUpTo;
  }

  long deliveredUpTo() {
    return deliveredUpTo;
  }

  void requeue(Entry entry) {
    if (++entry.returns > settings.deliveryLimit()) {
      drop(entry, DeadLetter.Reason.DELIVERY_LIMIT);
    } else {
      ready.restore(entry);
    }
  }

  void drop(Entry entry, DeadLetter.Reason reason) {
    if (settings.deadLetters()) {
      deadLetters.add(entry, reason);
    } else {
      discard(entry);
    }
  }

  void discard(Entry entry) {
    bodies.discard(entry);
  }

  /** Calls back, on any thread, once a crash would not bring them back. */
  void purge(Runnable whenGone) {
    bodies.discardAll(ready.clear(this::discard), whenGone);
  }

  /** Drops what has expired at the head. Returns false if some of it has to wait. */
  boolean expire(long nowMillis) {
    for (Entry head = ready.nextToExpire();
        head != null && head.expiresAtMillis <= nowMillis;
        head = ready.nextToExpire()) {
      if (!dropHead(head, DeadLetter.Reason.EXPIRED)) {
        return false;
      }
    }
    return true;
  }

  /** Drops from the head while the queue is too long. Returns false if some of it has to wait. */
  boolean trim() {
    while (settings.overflow() == QueueSettings.Overflow.DROP_HEAD
        && (ready.count() > settings.lengthMax() || ready.bytes() > settings.bytesMax())) {
      if (!dropHead(requireNonNull(ready.peek()), DeadLetter.Reason.MAXLEN)) {
        return false;
      }
    }
    return true;
  }

  private boolean dropHead(Entry head, DeadLetter.Reason reason) {
    if (dropsLeft == 0 || (settings.deadLetters() && deadLetters.isFull())) {
      return false;
    }
    dropsLeft--;
    ready.take(head);
    drop(head, reason);
    return true;
  }

  /** Returns when the next message must be dropped, unless that waits for the dead letters. */
  long endTurn(long nowMillis) {
    boolean finished = expire(nowMillis) && trim();
    dropsLeft = DROPS_IN_A_TURN_MAX;
    deadLetters.pump();
    bodies.endTurn();
    if (!finished) {
      return deadLetters.isFull() && settings.deadLetters() ? Entry.NEVER : nowMillis;
    }
    Entry next = ready.nextToExpire();
    return next == null ? Entry.NEVER : next.expiresAtMillis;
  }
}
