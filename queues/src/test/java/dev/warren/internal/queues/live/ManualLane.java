package dev.warren.internal.queues.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.queues.Lane;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A lane that the test's thread runs, with a clock that moves only when it is told to. */
final class ManualLane implements Lane {
  private static final class Timed {
    final long atMillis;
    final Runnable task;

    Timed(long atMillis, Runnable task) {
      this.atMillis = atMillis;
      this.task = task;
    }
  }

  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final PriorityQueue<Timed> timers =
      new PriorityQueue<>(Comparator.comparingLong(timed -> timed.atMillis));
  private long now = 1_000_000;

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  @Override
  public Runnable schedule(long delayMillis, Runnable task) {
    var timed = new Timed(now + delayMillis, task);
    timers.add(timed);
    return () -> timers.remove(timed);
  }

  @Override
  public long nowMillis() {
    return now;
  }

  void advance(long millis) {
    runUntil(tasks::isEmpty);
    now += millis;
  }

  void runUntil(BooleanSupplier condition) {
    try {
      while (!condition.getAsBoolean()) {
        boolean due = !timers.isEmpty() && timers.peek().atMillis <= now;
        Runnable task = due ? timers.remove().task : tasks.poll(20, TimeUnit.SECONDS);
        assertThat(task).as("work that could meet the condition").isNotNull();
        task.run();
      }
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  <T> T await(CompletableFuture<T> result) {
    CompletableFuture<T> onLane = result.whenCompleteAsync((value, failure) -> {}, this);
    runUntil(onLane::isDone);
    return onLane.join();
  }
}
