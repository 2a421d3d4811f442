package dev.warren.internal.queues.live;

import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Messages on their way to the dead-letter exchange, in order. Each stays stored until the queues
 * that it goes to have it, so a crash can repeat one but not lose it.
 */
final class DeadLetters {
  /** Past this, expiry pauses and publishers are held back. */
  private static final int WAITING_MAX = 10_000;

  /** Past this, consumers get no more, since they could reject those too. */
  private static final int WAITING_WITH_REJECTED_MAX = 100_000;

  /** Of publications that are held back. Further ones are refused. */
  private static final int HELD_MAX = 100_000;

  private static final int SENT_BYTES_MAX = 2 << 20;
  private static final long RETRY_MILLIS = 1000;

  private record Letter(Entry entry, DeadLetter.Reason reason) {}

  private final Bodies bodies;
  private final QueueHooks hooks;
  private final Turns turns;
  private final Consumer<Entry> discard;
  private final Consumer<Entry> lose;
  private final ArrayDeque<Letter> waiting = new ArrayDeque<>(1);
  private final Set<Letter> sent = new LinkedHashSet<>();
  private final List<Runnable> waitingForRoom = new ArrayList<>();
  private long sentBytes;
  private boolean paused;

  DeadLetters(
      Bodies bodies, QueueHooks hooks, Turns turns, Consumer<Entry> discard, Consumer<Entry> lose) {
    this.lose = lose;
    this.bodies = bodies;
    this.hooks = hooks;
    this.turns = turns;
    this.discard = discard;
  }

  boolean isFull() {
    return waiting.size() >= WAITING_MAX;
  }

  boolean isOverrun() {
    return waiting.size() >= WAITING_WITH_REJECTED_MAX;
  }

  boolean holdsTooMany() {
    return waitingForRoom.size() >= HELD_MAX;
  }

  void add(Entry entry, DeadLetter.Reason reason) {
    if (!bodies.hasRoom()) {
      bodies.evict(entry);
    }
    waiting.addLast(new Letter(entry, reason));
  }

  /** Runs the action in a later turn, once it is no longer full or the queue has stopped. */
  void whenRoom(Runnable action) {
    waitingForRoom.add(action);
  }

  void pump() {
    if (waiting.isEmpty() && waitingForRoom.isEmpty()) {
      return;
    }
    List<Letter> batch = new ArrayList<>();
    List<DeadLetter> letters = new ArrayList<>();
    while (!paused && !waiting.isEmpty() && sentBytes < SENT_BYTES_MAX) {
      Letter next = waiting.getFirst();
      PackedMessage message = next.entry().message;
      if (message == null) {
        load();
      } else {
        batch.add(waiting.removeFirst());
        letters.add(new DeadLetter(message, next.reason()));
        sentBytes += Outlet.weight(message.size());
      }
    }
    if (!batch.isEmpty()) {
      send(batch, letters);
    }
    if (!isFull()) {
      makeRoom();
    }
  }

  private void send(List<Letter> batch, List<DeadLetter> letters) {
    sent.addAll(batch);
    List<CompletableFuture<Boolean>> results = hooks.deadLetter(letters);
    Runnable conclude = () -> turns.background(() -> conclude(batch, results));
    Futures.onEnd(
        CompletableFuture.allOf(results.toArray(CompletableFuture[]::new)),
        all -> conclude.run(),
        failure -> conclude.run());
  }

  private void conclude(List<Letter> batch, List<CompletableFuture<Boolean>> results) {
    boolean failed = false;
    for (int i = batch.size() - 1; i >= 0; i--) {
      Letter letter = batch.get(i);
      sent.remove(letter);
      sentBytes -= Outlet.weight(letter.entry().messageBytes);
      if (!results.get(i).isCompletedExceptionally() && results.get(i).join()) {
        discard.accept(letter.entry());
      } else {
        waiting.addFirst(letter);
        failed = true;
      }
    }
    if (failed && !paused) {
      paused = true;
      turns.later(RETRY_MILLIS, () -> paused = false);
    }
  }

  private void load() {
    paused = true;
    List<Entry> wanted = new ArrayList<>();
    long left = bodies.readBytes();
    for (Iterator<Letter> each = waiting.iterator(); left > 0 && each.hasNext(); ) {
      Entry entry = each.next().entry();
      left -= Outlet.weight(entry.messageBytes);
      if (entry.message == null) {
        wanted.add(entry);
      }
    }
    bodies.load(
        wanted,
        lost -> {
          paused = false;
          if (!lost.isEmpty()) {
            lost.forEach(lose);
            waiting.removeIf(letter -> letter.entry().gone);
          }
        });
  }

  private void makeRoom() {
    List<Runnable> actions = List.copyOf(waitingForRoom);
    waitingForRoom.clear();
    actions.forEach(Runnable::run);
  }

  void forEach(Consumer<Entry> action) {
    Stream.concat(sent.stream(), waiting.stream()).map(Letter::entry).forEach(action);
  }

  void clear(Consumer<Entry> action) {
    forEach(action);
    sent.clear();
    waiting.clear();
    makeRoom();
  }
}
