package dev.warren.internal.queues.live;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Lane;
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
import dev.warren.internal.queues.store.Recovered;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A queue on the node where it lives. Its public methods are for any thread. */
public final class LiveQueue implements QueueHandle {
  /** How long it stands still for a deletion that someone else is to make. */
  private static final long HOLD_MILLIS = 60_000;

  /** How long a last consumer waits to hear of its cancellation, which follows the deletion. */
  private static final long FAREWELL_MILLIS = 5_000;

  private final Lane lane;
  private final QueueHooks hooks;
  private final Turns turns;
  private final Alarm alarm;
  private final Lifetime lifetime;
  private final Contents contents;
  private final Takers takers;
  private @Nullable Runnable cancelHold;
  private boolean abandoned;

  /** What a node's queues share. */
  public record Resources(MessageStore store, CacheBudget budget) {}

  /** May take a while with many recovered messages of several priorities. */
  public LiveQueue(
      long id,
      QueueSettings settings,
      Recovered recovered,
      Lane lane,
      Resources resources,
      QueueHooks hooks) {
    this.lane = lane;
    this.hooks = hooks;
    turns = new Turns(lane, this::endTurn);
    alarm = new Alarm(turns);
    lifetime = new Lifetime(lane.nowMillis());
    var bodies = new Bodies(id, resources.store(), resources.budget(), turns::background);
    contents = new Contents(settings, recovered, bodies, hooks, turns);
    takers = new Takers(contents, lifetime, hooks);
  }

  /** Takes new settings, worked out on the queue's lane. The first call sets its timers going. */
  public void configure(Supplier<QueueSettings> settings) {
    turns.background(
        () -> {
          QueueSettings before = contents.settings;
          contents.settings = settings.get();
          if (before.expiresMillis() != contents.settings.expiresMillis()) {
            lifetime.onUse(lane.nowMillis());
          }
        });
  }

  @Override
  public void publish(Publication publication) {
    turns.client(() -> accept(publication), publication::end);
  }

  private void accept(Publication publication) {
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
      anyDurable |= contents.isDurable(message);
      Entry entry = contents.admit(message, now);
      if (!takers.offer(entry)) {
        contents.ready.add(entry);
        if (entry.expiresAtMillis <= now) {
          contents.expire(now);
        }
        contents.trim();
      }
    }
    boolean synced = anyDurable && publication.awaitsSync();
    Runnable answer =
        () -> contents.bodies.afterAppends(synced, () -> publication.done().accept(refused));
    if (contents.deadLetters.isFull() && !publication.deadLetters()) {
      contents.deadLetters.whenRoom(answer);
    } else {
      answer.run();
    }
  }

  @Override
  public CompletableFuture<QueueStatus> ask(QueueRequest request) {
    var answer = new CompletableFuture<QueueStatus>();
    if (request == QueueRequest.RESUME) {
      turns.background(this::resume);
    }
    turns.client(
        () -> answer(request, answer),
        end -> answer.completeExceptionally(new QueueEndedException(end)));
    return answer;
  }

  private void answer(QueueRequest request, CompletableFuture<QueueStatus> answer) {
    long now = lane.nowMillis();
    contents.expire(now);
    QueueStatus status = takers.status();
    switch (request) {
      case INSPECT, RESUME -> {}
      case TOUCH -> lifetime.onUse(now);
      case DECLARE -> lifetime.onDeclared(now);
      case HOLD_IF_UNUSED -> holdIf(status.consumers() == 0);
      case HOLD_IF_EMPTY -> holdIf(status.ready() == 0);
      case HOLD_IF_UNUSED_AND_EMPTY -> holdIf(status.consumers() == 0 && status.ready() == 0);
      case PURGE -> {
        contents.purge(() -> answer.complete(status));
        return;
      }
    }
    answer.complete(status);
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
    long endMillis =
        takers.hasConsumers() || turns.isHeld()
            ? Long.MAX_VALUE
            : lifetime.endMillis(contents.settings);
    if (endMillis <= now) {
      abandoned = true;
      turns.hold();
      cancelHold = null;
      lane.schedule(FAREWELL_MILLIS, takers::flush);
      hooks.onAbandoned();
      return;
    }
    alarm.ringBy(Math.min(due, endMillis));
    takers.flush();
  }

  /** Moves its messages from the heap to the store. */
  public void shed() {
    turns.background(
        () -> {
          contents.ready.shed();
          takers.forEachUnacknowledged(contents.bodies::evict);
        });
  }

  /** Ends it and gives up its messages. */
  public void delete() {
    turns.background(
        () -> contents.bodies.discardAll(end(End.DELETED, contents::discard), () -> {}));
  }

  /** Ends it, and leaves its messages stored. Gives the last entry that was ever handed out. */
  public CompletableFuture<Long> stop() {
    turns.background(() -> end(End.UNREACHABLE, contents.bodies::forget));
    return CompletableFuture.supplyAsync(contents::deliveredUpTo, lane);
  }

  private PackedEntries end(End end, Consumer<Entry> eachEntry) {
    takers.forEachUnacknowledged(eachEntry);
    contents.deadLetters.clear(eachEntry);
    PackedEntries rest = contents.ready.clear(eachEntry);
    contents.bodies.endTurn();
    alarm.clear();
    if (cancelHold != null) {
      cancelHold.run();
    }
    takers.endAll(end);
    turns.end(end);
    return rest;
  }
}
