package dev.warren.internal.queues.live;

import org.jspecify.annotations.Nullable;

/** Gives a queue a turn at a set time. Setting it later than it is set costs nothing. */
final class Alarm {
  private final Turns turns;
  private long atMillis = Long.MAX_VALUE;
  private @Nullable Runnable cancel;

  Alarm(Turns turns) {
    this.turns = turns;
  }

  /** The turn must find out for itself what is due, and set the alarm again. */
  void ringBy(long millis) {
    if (millis < atMillis) {
      clear();
      atMillis = millis;
      cancel = turns.later(Math.max(0, millis - turns.nowMillis()), this::clear);
    }
  }

  void clear() {
    if (cancel != null) {
      cancel.run();
    }
    cancel = null;
    atMillis = Long.MAX_VALUE;
  }
}
