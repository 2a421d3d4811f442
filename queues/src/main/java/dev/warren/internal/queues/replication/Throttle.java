package dev.warren.internal.queues.replication;

import java.util.ArrayDeque;

/** Lets a few batches be under way at once, in the order of asking. Thread-safe. */
public final class Throttle {
  private final ArrayDeque<Runnable> waiting = new ArrayDeque<>();
  private int free;

  public Throttle(int permits) {
    free = permits;
  }

  /** Calls back, on any thread, with a permit that must be released. */
  void acquire(Runnable granted) {
    synchronized (this) {
      if (free == 0) {
        waiting.addLast(granted);
        return;
      }
      free--;
    }
    granted.run();
  }

  void release() {
    Runnable next;
    synchronized (this) {
      next = waiting.pollFirst();
      if (next == null) {
        free++;
        return;
      }
    }
    next.run();
  }
}
