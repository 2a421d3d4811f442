package dev.warren.internal.multicast.sim;

import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** Simulated time, and all the chance in a run. */
final class Schedule {
  private record Task(long time, long order, Runnable action) implements Comparable<Task> {
    @Override
    public int compareTo(Task other) {
      return time != other.time ? Long.compare(time, other.time) : Long.compare(order, other.order);
    }
  }

  private final SplittableRandom random;
  private final PriorityQueue<Task> tasks = new PriorityQueue<>();
  private long now;
  private long order;

  Schedule(long seed) {
    random = new SplittableRandom(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** A typical delay for one kind of thing, so that each run has its own fast and slow parts. */
  int pace() {
    return 2 << below(6);
  }

  /** Runs an action within the pace, or now and then much later. */
  void after(int pace, Runnable action) {
    tasks.add(new Task(now + below(oneIn(16) ? pace * 10 : pace), order++, action));
  }

  boolean runNext() {
    Task task = tasks.poll();
    if (task == null) {
      return false;
    }
    now = task.time();
    task.action().run();
    return true;
  }
}
