package dev.warren.system.campaign;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The queues of {@code topology.json}, and how each is consumed. */
enum TestQueue {
  CLASSIC(1, Reading.LATE),
  MIRRORED_ALL(Integer.MAX_VALUE, Reading.AT_ONCE),
  MIRRORED_PAIR(2, Reading.LATE),
  QUORUM_THREE(3, Reading.AT_ONCE),
  QUORUM_FIVE(5, Reading.LATE),
  BACKLOG(3, Reading.AT_THE_END),
  /** Gets its messages only by bindings that have just been made. */
  PROBED(3, Reading.AT_ONCE);

  /** A loss shows only if the message was still in its queue, so some queues are kept long. */
  enum Reading {
    AT_ONCE,
    LATE,
    AT_THE_END
  }

  private final int replicasMax;
  final Reading reading;

  TestQueue(int replicasMax, Reading reading) {
    this.replicasMax = replicasMax;
    this.reading = reading;
  }

  static List<TestQueue> replicated() {
    return Stream.of(values()).filter(queue -> queue != CLASSIC).toList();
  }

  static List<TestQueue> publishedByName() {
    return Stream.of(values()).filter(queue -> queue != PROBED).toList();
  }

  int replicasAmong(int nodes) {
    return Math.min(replicasMax, nodes);
  }

  boolean isQuorum() {
    return this != CLASSIC && this != MIRRORED_ALL && this != MIRRORED_PAIR;
  }

  /** Its name in the broker. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
