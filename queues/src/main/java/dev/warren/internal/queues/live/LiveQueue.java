package dev.warren.internal.queues.live;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.HeapShares;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.MessageStore;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A queue on the node where it lives. The methods of its handle, and those that say so, are for any
 * thread; the others are for its lane.
 */
public final class LiveQueue implements QueueHandle {
  /** How long it stands still for a deletion that someone else is to make. */
  private static final long HOLD_MILLIS = 60_000;

  /** How long a last consumer waits to hear of its cancellation, which follows the deletion. */
  private static final long FAREWELL_MILLIS = 5_000;

  private static final long RETURN_MILLIS = 2_000;

  /** How long a client's deletion waits for the dead letters to leave. */
  private static final long LETTERS_WAIT_MILLIS = 2_000;

  private static final long LETTERS_CHECK_MILLIS = 10;

  private final Lane lane;
  private final QueueHooks hooks;
  private final Turns turns;
  private final Alarm alarm;
  private final Lifetime lifetime;
  private final Contents contents;
  private final Takers takers;
  private final UnsettledCount unsettled;
  private @Nullable Runnable cancelHold;
  private @Nullable End ending;
  private long epoch;
  private boolean abandoned;

  /** What a node's queues share. */
  public record Resources(MessageStore store, CacheBudget budget, HeapShares shares) {}

  /** May take a while with many recovered messages of several priorities. */
  public LiveQueue(
      long id,
      QueueSettings settings,
      Holdings holdings,
      long epoch,
      Lane lane,
      Resources resources,
      QueueHooks hooks) {
    this.lane = lane;
    this.hooks = hooks;
    turns = new Turns(lane, this::endTurn);
    alarm = new Alarm(turns);
    lifetime = new Lifetime(lane.nowMillis(), hooks.wasUsed());
    var bodies = new Bodies(id, resources.store(), resources.budget(), turns::background);
    contents = new Contents(settings, holdings, bodies, hooks, turns, resources.shares());
    takers = new Takers(contents, lifetime, hooks, turns, resources.shares());
    unsettled = new UnsettledCount(resources.shares().unsettled());
    this.epoch = epoch;
    contents.beginEpoch(epoch);
  }

  public QueueSettings settings() {
    return contents.settings;
  }

  public QueueStatus status() {
    return takers.status();
  }

  public void beginEpoch(long next) {
    if (abandoned && next != epoch) {
      hooks.onAbandoned(next);
    }
    epoch = next;
    contents.beginEpoch(next);
  }

  /** For a new leader: the single active consumer of the last one has a moment to come back. */
  public void awaitActiveConsumer() {
    takers.awaitActiveConsumer(RETURN_MILLIS);
  }

  /** Takes null to go on alone. */
  public void setMirror(@Nullable Mirror mirror) {
    contents.mirror = mirror;
    if (mirror != null && lifetime.isUsed()) {
      hooks.onFirstUse();
    }
  }

  /** A copy of what it holds. The ledger is its own. */
  public Holdings survey() {
    return contents.survey(takers::forEachUnacknowledged);
  }

  /**
   * For any thread. Takes new settings, worked out on the queue's lane. The first call sets its
   * timers going.
   */
  public void configure(Supplier<QueueSettings> settings) {
    turns.background(() -> adopt(settings.get()));
  }

  /** The settings hold for every task that is already waiting on the lane. */
  public void reconfigure(QueueSettings settings) {
    adopt(settings);
    turns.wake();
  }

  private void adopt(QueueSettings settings) {
    QueueSettings before = contents.settings;
    contents.settings = settings;
    if (before.expiresMillis() != settings.expiresMillis()) {
      lifetime.onUse(lane.nowMillis());
    }
  }

  @Override
  public void publish(Publication publication) {
    turns.client(() -> accept(publication), publication::end);
  }

  private void accept(Publication publication) {
    Publication.Stamp stamp = publication.stamp();
    switch (stamp == null ? Ledger.Verdict.NEW : contents.ledger.judge(stamp)) {
      case NEW -> {
        if (contents.deadLetters.holdsTooMany() && !publication.deadLetters()) {
          publication.end(End.UNREACHABLE);
        } else {
          enqueue(publication);
        }
      }
      case REPEATED ->
          answer(publication.reply(), contents.ledger.refusedOf(requireNonNull(stamp)), true);
      case EARLY -> publication.end(End.UNREACHABLE);
    }
  }

  private void enqueue(Publication publication) {
    long now = lane.nowMillis();
    var refused = new BitSet(0);
    boolean anyDurable = false;
    contents.expire(now);
    List<PackedMessage> messages = publication.messages();
    for (int i = 0; i < messages.size(); i++) {
      PackedMessage message = messages.get(i);
      if (contents.refuses(message, now)) {
        refused.set(i);
        continue;
      }
      anyDurable |= contents.settings.keeps(message);
      Entry entry = contents.admit(message, now);
      if (!takers.offer(entry)) {
        contents.ready.add(entry);
        if (entry.expiresAtMillis <= now) {
          contents.expire(now);
        }
        contents.trim();
      }
    }
    if (publication.stamp() != null) {
      var line = new Ledger.Line(publication.stamp(), refused);
      contents.ledger.record(line);
      if (contents.mirror != null) {
        contents.mirror.onPublished(line);
      }
    }
    boolean synced = anyDurable && publication.awaitsSync();
    Publication.Reply reply = publication.reply();
    if (contents.deadLetters.isFull() && !publication.deadLetters()) {
      contents.deadLetters.whenRoom(
          () -> {
            if (ending == null) {
              answer(reply, refused, synced);
            } else {
              reply.end(ending);
            }
          });
    } else {
      answer(reply, refused, synced);
    }
  }

  private void answer(Publication.Reply reply, BitSet refused, boolean synced) {
    contents.bodies.afterAppends(
        synced, alsoCommitted(() -> reply.done().accept(refused), reply::end));
  }

  /** Returns what this node's disk must call. The action runs once the replicas are done too. */
  private Runnable alsoCommitted(Runnable action, Consumer<End> ended) {
    if (contents.mirror == null) {
      return action;
    }
    var left = new AtomicInteger(2);
    Runnable half =
        () -> {
          if (left.decrementAndGet() == 0) {
            action.run();
          }
        };
    contents.mirror.whenCommitted(half, ended);
    return half;
  }

  @Override
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    var answer = new CompletableFuture<QueueStatus>();
    if (request == QueueRequest.RESUME) {
      turns.background(this::resume);
    }
    ask(request, answer, lane.nowMillis());
    return answer;
  }

  private void ask(
      QueueRequest request, CompletableFuture<QueueStatus> answer, long askedAtMillis) {
    turns.client(
        () -> {
          long waited = lane.nowMillis() - askedAtMillis;
          contents.expire(lane.nowMillis());
          if (contents.mirror != null && waited >= QueueRequest.REPLICATED_WAIT_MILLIS) {
            // It has stood behind a hold, and its client has been told that it failed.
            answer.completeExceptionally(new QueueEndedException(End.UNREACHABLE));
          } else if (request.precedesDeletion()
              && waited < LETTERS_WAIT_MILLIS
              && contents.deadLetters.count() > 0) {
            lane.schedule(LETTERS_CHECK_MILLIS, () -> ask(request, answer, askedAtMillis));
          } else {
            answer(request, answer);
          }
        },
        end -> answer.completeExceptionally(new QueueEndedException(end)));
  }

  private void answer(QueueRequest request, CompletableFuture<QueueStatus> answer) {
    long now = lane.nowMillis();
    QueueStatus status =
        request.precedesDeletion()
            ? takers.status().withMoreReady(contents.deadLetters.count())
            : takers.status();
    switch (request) {
      case INSPECT, BEFORE_DELETION, RESUME -> {}
      case TOUCH -> lifetime.onUse(now);
      case DECLARE -> lifetime.onDeclared(now);
      case HOLD_IF_UNUSED -> holdIf(status.consumers() == 0);
      case HOLD_IF_EMPTY -> holdIf(status.ready() == 0);
      case HOLD_IF_UNUSED_AND_EMPTY -> holdIf(status.consumers() == 0 && status.ready() == 0);
      case PURGE -> {
        purge(status, answer);
        return;
      }
    }
    answer.complete(status);
  }

  private void purge(QueueStatus before, CompletableFuture<QueueStatus> answer) {
    Consumer<End> refuse = end -> answer.completeExceptionally(new QueueEndedException(end));
    // Or the client would be told of a failure, and the messages be gone all the same.
    if (contents.mirror != null && !contents.mirror.canCommit()) {
      refuse.accept(End.UNREACHABLE);
      return;
    }
    var purged = new CompletableFuture<Void>();
    contents.purge(() -> purged.complete(null));
    Runnable done = alsoCommitted(() -> answer.complete(before), refuse);
    Futures.onEnd(purged, gone -> done.run(), never -> {});
  }

  private void holdIf(boolean condition) {
    if (condition) {
      turns.hold();
      cancelHold = turns.later(HOLD_MILLIS, this::resume);
    }
  }

  private void resume() {
    if (cancelHold != null) {
      cancelHold.run();
      cancelHold = null;
      turns.resume();
    }
  }

  @Override
  public Outlet open(Consumer<List<OutletEvent>> listener) {
    Taker taker = takers.newTaker(listener);
    return command ->
        turns.client(
            () -> takers.obey(taker, command, lane.nowMillis()), end -> takers.refuse(taker, end));
  }

  private void endTurn() {
    if (abandoned) {
      return;
    }
    long now = lane.nowMillis();
    takers.dispatch(now);
    long due = contents.endTurn(now);
    unsettled.report(takers.unacknowledged() + contents.unpackedCount());
    if (contents.mirror != null) {
      contents.mirror.endTurn();
    }
    // Its policy may have been cleared, and its users may be unable to reach it.
    if (lifetime.hasExpired(contents.settings, now) && !hooks.areCurrent(contents.settings)) {
      lifetime.reprieve(now);
    }
    long endMillis =
        takers.hasConsumers() || turns.isHeld()
            ? Long.MAX_VALUE
            : lifetime.endMillis(contents.settings);
    if (contents.closeIf(endMillis <= now)) {
      abandoned = true;
      turns.hold();
      cancelHold = null;
      lane.schedule(FAREWELL_MILLIS, takers::flush);
      hooks.onAbandoned(epoch);
      return;
    }
    alarm.ringBy(endMillis <= now ? due : Math.min(due, endMillis));
    takers.flush();
  }

  /** For any thread. Moves its messages from the heap to the store. */
  public void shed() {
    turns.background(
        () -> {
          contents.ready.shed();
          contents.deadLetters.shed();
          takers.forEachUnacknowledged(contents.bodies::evict);
        });
  }

  /** Ends it and gives up its messages. Takes what its clients are told. */
  public void delete(End end) {
    PackedEntries stored = end(end, contents::discard);
    if (!stored.isEmpty()) {
      contents.bodies.discardAll(stored, () -> {});
    }
  }

  /** Ends it, and leaves its messages stored. Returns the last entry that was ever handed out. */
  public long stop() {
    end(End.UNREACHABLE, contents.bodies::forget);
    return contents.deliveredUpTo();
  }

  /** Ends it, for another node to lead. */
  public Holdings surrender() {
    Holdings holdings = survey();
    end(End.UNREACHABLE, contents::letGo);
    return holdings;
  }

  private PackedEntries end(End end, Consumer<Entry> eachEntry) {
    ending = end;
    hooks.onEnded();
    takers.forEachUnacknowledged(eachEntry);
    contents.deadLetters.clear(eachEntry);
    PackedEntries rest = contents.ready.clear(eachEntry);
    contents.bodies.end();
    unsettled.report(0);
    alarm.clear();
    if (cancelHold != null) {
      cancelHold.run();
    }
    takers.endAll(end);
    turns.end(end);
    return rest;
  }
}
