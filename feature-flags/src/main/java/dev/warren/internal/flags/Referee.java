package dev.warren.internal.flags;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.flags.FeatureCommand;
import dev.warren.internal.proto.flags.Report;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.model.ErrorCode;
import java.time.Duration;
import java.util.function.Predicate;

/**
 * Sees to it that every step ends: the store's leader excuses members that are down, and fails a
 * step that takes too long. One thread, which runs no callback, calls {@link #look} again and
 * again.
 */
final class Referee {
  /** A leader that has only just started has not heard from the others yet. */
  private static final Duration EXCUSE_DELAY = Duration.ofMillis(500);

  private final Switchboard board;
  private final ReplicatedStore store;
  private final Predicate<NodeId> isReachable;
  private long round;
  private Deadline excuseAt = Deadline.after(Duration.ZERO);
  private Deadline failAt = Deadline.after(Duration.ZERO);

  Referee(Switchboard board, ReplicatedStore store, Predicate<NodeId> isReachable) {
    this.board = board;
    this.store = store;
    this.isReachable = isReachable;
  }

  void look() {
    Registry registry = board.registry();
    Duration timeout = board.settings().stepTimeout();
    if (registry.round() != round) {
      round = registry.round();
      excuseAt = Deadline.after(EXCUSE_DELAY);
      failAt = Deadline.after(timeout);
    }
    Step step = registry.step();
    if (step == null || !excuseAt.hasPassed()) {
      return;
    }
    boolean leads = board.self().equals(String.valueOf(store.consensus().leader()));
    for (String member : registry.stored().getAttempt().getWaitingForList()) {
      Report.Builder report = Report.newBuilder().setRound(round).setMember(member);
      NodeId id = NodeId.parse(member);
      // A node that is stuck on an earlier migration must not hold up the others.
      if (member.equals(board.self())
          ? board.unmigrated().isPresent()
          : leads && !isReachable.test(id)) {
        write(report.setExcused(true));
      } else if (leads && failAt.hasPassed()) {
        write(
            report
                .setErrorCode(ErrorCode.UNAVAILABLE.name())
                .setReason(
                    "%s did not finish its part in changing %s within %d ms (feature_flags.migration_timeout), so that change was rolled back"
                        .formatted(id.name(), Ids.quote(step.getFeature()), timeout.toMillis())));
      }
    }
  }

  private void write(Report.Builder report) {
    Futures.join(
        store.write(
            FeatureSection.write(
                FeatureCommand.newBuilder().setReport(report), Participant.WRITE_TIMEOUT)));
  }
}
