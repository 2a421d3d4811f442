package dev.warren.internal.queues.replication;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides when a replica that does not lead should take over. */
final class Candidacy {
  /** How long each better candidate is given to do it first. */
  private static final long TURN_MILLIS = 1_000;

  /** Two that cannot reach each other would otherwise depose each other without end. */
  private static final long DEPOSED_MILLIS = 5_000;

  private final ReplicaContext context;
  private long vacantSinceMillis = -1;
  private long vacantEpoch;
  private long deposedUntilMillis;

  Candidacy(ReplicaContext context) {
    this.context = context;
  }

  /** Takes the record by which this replica has ceased to lead. */
  void onDeposed(ReplicaSet record) {
    if (!record.ring().isEmpty()) {
      deposedUntilMillis = context.lane().nowMillis() + DEPOSED_MILLIS;
    }
  }

  /** Whether the queue lacks a leader, as far as this node can tell. */
  boolean isVacant(ReplicaSet record) {
    Presence leader = context.node().presenceOf(record.leader());
    return record.ring().isEmpty()
        || (leader.known() && leader.run() != record.ring().get(0).run());
  }

  /** The record by which this replica would lead, or null if it should not, or not yet. */
  @Nullable ReplicaSet stand(ReplicaSet record) {
    String self = context.name();
    if (!isVacant(record) || !record.inSync().contains(self)) {
      vacantSinceMillis = -1;
      return null;
    }
    long now = context.lane().nowMillis();
    if (vacantSinceMillis < 0 || vacantEpoch != record.epoch()) {
      vacantSinceMillis = now;
      vacantEpoch = record.epoch();
    }
    Function<String, Presence> presence = context.node()::presenceOf;
    boolean named = record.ring().isEmpty() && record.leader().equals(self);
    if (record.members().stream().anyMatch(node -> !presence.apply(node).known())
        || record.counted().stream().filter(node -> presence.apply(node).isUp()).count()
            < record.quorum()
        || (!named
            && (now < deposedUntilMillis
                || now < vacantSinceMillis + TURN_MILLIS * rank(record)))) {
      return null;
    }
    List<ReplicaSet.Seat> seats =
        Stream.concat(Stream.of(self), record.inSync().stream())
            .distinct()
            .map(node -> new ReplicaSet.Seat(node, presence.apply(node).run()))
            .filter(seat -> seat.run() != 0)
            .toList();
    return record.handedTo(self).withRing(seats).withoutUnseated();
  }

  /**
   * How many are better placed: one that has been named, then those that will lead, then those that
   * have not restarted and so still know what was delivered, and what was published twice.
   */
  private int rank(ReplicaSet record) {
    Function<String, Presence> presence = context.node()::presenceOf;
    List<String> candidates =
        new ArrayList<>(
            record.inSync().stream().filter(node -> presence.apply(node).isUp()).toList());
    Collections.rotate(candidates, (int) (context.queueId() >> 8));
    candidates.sort(
        Comparator.comparing(
                (String node) -> !(record.ring().isEmpty() && node.equals(record.leader())))
            .thenComparing(node -> !presence.apply(node).willLead())
            .thenComparing(
                node ->
                    !record
                        .ring()
                        .contains(new ReplicaSet.Seat(node, presence.apply(node).run()))));
    return candidates.indexOf(context.name());
  }
}
