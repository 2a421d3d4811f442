package dev.warren.internal.queues.live;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.HeapShares;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.EntrySet;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A queue's messages, and the rules by which they come, expire, overflow and go. */
final class Contents {
  /** How many messages one turn may drop, so that the lane's other work is not held up. */
  private static final int DROPS_IN_A_TURN_MAX = 10_000;

  final Bodies bodies;
  final ReadyMessages ready;
  final DeadLetters deadLetters;

  /** The sequence numbers of each epoch have this many bits. */
  private static final int EPOCH_SHIFT = 40;

  /**
   * Of an entry that was never in the queue, and is only on its way to the dead-letter exchange.
   */
  private static final long TURNED_AWAY = 0;

  final Ledger ledger;
  QueueSettings settings;

  /** Null unless the queue is replicated. */
  @Nullable Mirror mirror;

  private final long recoveredUpTo;
  private long lastSequence;
  private long deliveredUpTo;
  private int dropsLeft = DROPS_IN_A_TURN_MAX;
  private boolean behindWithDrops;
  private boolean closing;
  private long lettersOwedUpTo = Long.MAX_VALUE;

  Contents(
      QueueSettings settings,
      Holdings holdings,
      Bodies bodies,
      QueueHooks hooks,
      Turns turns,
      HeapShares shares) {
    this.settings = settings;
    this.bodies = bodies;
    PackedEntries entries = holdings.entries().drainToList();
    ledger = holdings.ledger();
    lastSequence = Math.max(entries.highestSequence(), holdings.doubtfulUpTo());
    recoveredUpTo = holdings.doubtfulUpTo();
    deliveredUpTo = Math.max(recoveredUpTo, entries.highestReturned());
    ready = new ReadyMessages(bodies, settings, entries);
    deadLetters = new DeadLetters(bodies, hooks, turns, shares, this::discard, this::lose);
  }

  /** No other leader, earlier or later, gives the numbers of this epoch. */
  void beginEpoch(long epoch) {
    lastSequence = Math.max(lastSequence, epoch << EPOCH_SHIFT);
  }

  /** Whether the queue is full and turns the message away, perhaps to its dead-letter exchange. */
  boolean refuses(PackedMessage message, long nowMillis) {
    if (settings.overflow() == QueueSettings.Overflow.DROP_HEAD
        || (ready.count() < settings.lengthMax()
            && ready.bytes() + message.bodyBytes() <= settings.bytesMax())) {
      return false;
    }
    if (settings.overflow() == QueueSettings.Overflow.REJECT_PUBLISH_DLX
        && becomesLetter(lastSequence + 1)) {
      deadLetters.add(entryFor(TURNED_AWAY, message, nowMillis, false), DeadLetter.Reason.MAXLEN);
    }
    return true;
  }

  /** Numbers and stores a message, which the caller hands out or makes ready. */
  Entry admit(PackedMessage message, long nowMillis) {
    Entry entry = entryFor(++lastSequence, message, nowMillis, settings.keeps(message));
    if (mirror != null) {
      mirror.onEnqueued(entry, message);
    }
    return entry;
  }

  private Entry entryFor(long sequence, PackedMessage message, long nowMillis, boolean durable) {
    long ttl = settings.messageTtlMillis();
    long ownTtl = message.ttlMillis();
    if (ownTtl != PackedMessage.NO_TTL) {
      ttl = Math.min(ttl, ownTtl);
    }
    var entry =
        new Entry(
            sequence,
            ttl == QueueSettings.UNLIMITED ? Entry.NEVER : nowMillis + ttl,
            settings.priorityOf(message),
            message.size(),
            message.bodyBytes());
    bodies.admit(entry, message, durable);
    return entry;
  }

  /** Notes that the entry is being handed out, and returns whether it may have been before. */
  boolean onDelivery(Entry entry) {
    if (mirror != null) {
      mirror.onDelivered(entry);
    }
    deliveredUpTo = Math.max(deliveredUpTo, entry.sequence);
    return entry.returns != 0 || entry.sequence <= recoveredUpTo;
  }

  /** The entries that it has as objects and cannot pack, but for those that are handed out. */
  long unpackedCount() {
    return ready.returnedCount() + deadLetters.count();
  }

  long deliveredUpTo() {
    return deliveredUpTo;
  }

  void requeue(Entry entry) {
    entry.returns = Math.max(0, entry.returns) + 1;
    if (mirror != null) {
      mirror.onReturned(entry);
    }
    if (entry.returns > settings.deliveryLimit()) {
      drop(entry, DeadLetter.Reason.DELIVERY_LIMIT);
    } else {
      ready.restore(entry);
    }
  }

  /**
   * For a delivery that no client gave back. It is marked as the replicas mark it, and is not
   * counted.
   */
  void putBack(Entry entry) {
    if (entry.returns == 0) {
      entry.returns = Entry.INTERRUPTED;
    }
    ready.restore(entry);
  }

  void drop(Entry entry, DeadLetter.Reason reason) {
    if (becomesLetter(entry.sequence)) {
      deadLetters.add(entry, reason);
    } else {
      discard(entry);
    }
  }

  void discard(Entry entry) {
    bodies.discard(entry);
    if (mirror != null && entry.sequence != TURNED_AWAY) {
      mirror.onRemoved(entry);
    }
  }

  /**
   * For a message that cannot be read back. The other replicas keep theirs if one can take over.
   */
  void lose(Entry entry) {
    if (mirror != null && mirror.onDamage()) {
      bodies.discard(entry);
    } else {
      discard(entry);
    }
  }

  /** A copy of all its entries, each of which is then stored. Takes what shows those handed out. */
  Holdings survey(Consumer<Consumer<Entry>> unacknowledged) {
    var all = new EntrySet();
    List<Entry> objects = new ArrayList<>();
    ready.survey(entry -> objects.add(storedCopy(entry, false)), all);
    unacknowledged.accept(entry -> objects.add(storedCopy(entry, true)));
    deadLetters.forEach(
        entry -> {
          if (entry.sequence != TURNED_AWAY) {
            objects.add(storedCopy(entry, false));
          }
        });
    all.addAll(objects);
    return new Holdings(all, recoveredUpTo, ledger);
  }

  private Entry storedCopy(Entry entry, boolean handedOut) {
    bodies.spill(entry);
    var copy =
        new Entry(
            entry.sequence,
            entry.expiresAtMillis,
            entry.priority,
            entry.messageBytes,
            entry.bodyBytes);
    copy.location = entry.location;
    copy.returns = handedOut && entry.returns == 0 ? Entry.INTERRUPTED : entry.returns;
    return copy;
  }

  /** For an entry that stays stored for the queue's next form, unless it was never in the queue. */
  void letGo(Entry entry) {
    if (entry.sequence == TURNED_AWAY) {
      bodies.discard(entry);
    } else {
      bodies.forget(entry);
    }
  }

  /** Calls back, on any thread, once a crash would not bring them back. */
  void purge(Runnable whenGone) {
    bodies.discardAll(ready.clear(bodies::discard), whenGone);
    if (mirror != null) {
      mirror.onPurged();
    }
  }

  /** Drops what has expired at the head. Returns false if some of it has to wait. */
  boolean expire(long nowMillis) {
    for (Entry head = ready.nextToExpire(nowMillis);
        head != null && head.expiresAtMillis <= nowMillis;
        head = ready.nextToExpire(nowMillis)) {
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
    if (dropsLeft == 0 || (becomesLetter(head.sequence) && deadLetters.isFull())) {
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
    behindWithDrops = !finished;
    if (!finished) {
      return deadLetters.isFull() && makesLetters() ? Entry.NEVER : nowMillis;
    }
    Entry next = ready.nextToExpire(nowMillis);
    return next == null ? Entry.NEVER : next.expiresAtMillis;
  }

  /**
   * A queue whose time is up sends the dead letters that it owes by then. It makes no more, or its
   * publishers could keep it alive for ever. Returns whether it may go.
   */
  boolean closeIf(boolean timeIsUp) {
    lettersOwedUpTo = timeIsUp ? Math.min(lettersOwedUpTo, lastSequence) : Long.MAX_VALUE;
    closing = timeIsUp && (closing || !behindWithDrops);
    return closing && deadLetters.count() == 0;
  }

  private boolean makesLetters() {
    return settings.deadLetters() && !closing;
  }

  private boolean becomesLetter(long sequence) {
    return makesLetters() && sequence <= lettersOwedUpTo;
  }
}
