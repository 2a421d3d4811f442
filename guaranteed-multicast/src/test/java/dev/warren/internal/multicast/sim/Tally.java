package dev.warren.internal.multicast.sim;

import java.util.StringJoiner;

/** Counts what the runs went through, to show that the hard cases do come up. */
final class Tally {
  enum Event {
    STEP,
    DELIVERY,
    JOIN,
    LEAVE,
    FENCING,
    FULL_WINDOW,
    FAILED_CONFIRM,
    MESSAGE_FROM_THE_DEAD,
    NEIGHBOURS_DIE,
    DEATH_OF_SPONSOR,
    DEATH_OF_NEWCOMER,
    DEATH_AFTER_VIEW_CHANGE,
    MUTUAL_ACCUSATION,
    LISTED_AGAIN,
    FRAMES_LOST,
    FRAME_AHEAD_OF_VIEW,
    CHANGE_LOST,
    CHANGE_WON_UNKNOWINGLY,
    NO_MAJORITY,
    RESTART,
    INVARIANT_CHECKED_IN_FLIGHT
  }

  private final long[] counts = new long[Event.values().length];

  @SuppressWarnings("EnumOrdinal") // An EnumMap would box a Long at every step.
  void count(Event event) {
    counts[event.ordinal()]++;
  }

  @SuppressWarnings("EnumOrdinal")
  long of(Event event) {
    return counts[event.ordinal()];
  }

  @Override
  public String toString() {
    StringJoiner lines = new StringJoiner("\n");
    for (Event event : Event.values()) {
      lines.add(event + " " + of(event));
    }
    return lines.toString();
  }
}
