package dev.warren.internal.queues.replication;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** Simulated time, and all that is to happen in it. */
final class SimClock {
  private record Event(long atMillis, long order, Runnable task) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(
          Comparator.comparingLong(Event::atMillis).thenComparingLong(Event::order));
  private long nowMillis = 1_000_000;
  private long order;

  long now() {
    return nowMillis;
  }

  void after(long millis, Runnable task) {
    events.add(new Event(nowMillis + millis, order++, task));
  }

  void runFor(long millis) {
    long end = nowMillis + millis;
    for (long steps = 0; !events.isEmpty() && events.peek().atMillis() <= end; steps++) {
      if (steps > 5_000_000) {
        throw new AssertionError("the simulation spins without time passing");
      }
      Event next = events.remove();
      nowMillis = next.atMillis();
      next.task().run();
    }
    nowMillis = end;
  }

  boolean runUntil(BooleanSupplier condition, long millisMax) {
    for (long end = nowMillis + millisMax; nowMillis < end && !condition.getAsBoolean(); ) {
      runFor(100);
    }
    return condition.getAsBoolean();
  }
}
