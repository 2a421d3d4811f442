package dev.warren.system.campaign;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Faults that overlap, and an operator's change, if any, in the middle of them.
 *
 * @param calm comes first, so that there are acknowledgements that no fault excuses
 * @param seed decides the details, such as which links are cut
 * @param changeAfter from the round's start
 */
record Round(
    Duration calm, List<Strike> strikes, Optional<Change> change, Duration changeAfter, long seed) {
  static final Duration CALM = Duration.ofSeconds(4);

  /** Which node a fault centres on. The roles are those at the round's start. */
  enum Target {
    STORE_LEADER,
    STORE_FOLLOWER,
    QUEUE_LEADER,
    CLASSIC_HOME,
    /** The one that is joining, leaving or draining, or else any. */
    CHANGING,
    /** For scripted rounds. Only that queue keeps both copies of a duplicate to the end. */
    BACKLOG_LEADER;

    static final List<Target> DRAWN =
        List.of(STORE_LEADER, STORE_FOLLOWER, QUEUE_LEADER, CLASSIC_HOME, CHANGING);
  }

  /** A fault, and the time until the next one or the healing. */
  record Strike(Fault fault, Target target, Duration pause) {
    @Override
    public String toString() {
      return fault + " at " + target;
    }
  }

  static Round of(Strike... strikes) {
    return new Round(CALM, List.of(strikes), Optional.empty(), Duration.ZERO, 0);
  }

  @Override
  public String toString() {
    return strikes + change.map(what -> " with " + what).orElse("");
  }
}
