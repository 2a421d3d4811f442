package dev.warren.internal.queues.replication;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A leader's decisions about its queue's record: who is a member, who has a seat, who is in sync,
 * and when another should lead. It looks only at how things stand, so no event can be missed.
 */
final class Steward {
  private static final long FIRST_BAR_MILLIS = 2_000;
  private static final long BAR_MILLIS_MAX = 60_000;

  /** A member that has stalled the ring is kept out for a time, which doubles. */
  private record Bar(long untilMillis, long lengthMillis) {}

  private final ReplicaContext context;
  private final Leader leader;
  private final Map<String, Long> knocks = new HashMap<>();
  private final Map<String, Bar> bars = new HashMap<>();

  Steward(ReplicaContext context, Leader leader) {
    this.context = context;
    this.leader = leader;
  }

  void onKnock(String node, long run) {
    Bar bar = bars.get(node);
    if (bar == null || context.lane().nowMillis() >= bar.untilMillis()) {
      knocks.put(node, run);
    }
  }

  /** What the record should be. Whatever differs from it must be proposed. */
  ReplicaSet decide(ReplicaSet record) {
    String self = context.name();
    List<String> wanted =
        record.byPolicy() ? context.node().membersByPolicy(record) : record.members();
    if (leader.isDamaged()) {
      return record.inSync().size() > 1 ? record.outOfSync(self) : record.handedTo(self);
    }
    if (wanted.isEmpty()) {
      return record.unreplicated();
    }
    String successor = successor(record, wanted);
    if (successor != null
        && context.node().isDiskStalled()
        && record.inSync().size() > record.quorum()) {
      return record.handedTo(successor).outOfSync(self);
    }
    if (successor != null
        && (!context.node().presenceOf(self).willLead() || !wanted.contains(self))) {
      return record.handedTo(successor);
    }
    ReplicaSet next =
        record.withMembers(Stream.concat(wanted.stream(), Stream.of(self)).distinct().toList());
    return withRing(next);
  }

  /** Of the members in sync that will lead, one that differs from queue to queue. */
  private @Nullable String successor(ReplicaSet record, List<String> wanted) {
    List<String> fit =
        record.inSync().stream()
            .filter(
                node ->
                    !node.equals(context.name()) && wanted.contains(node) && record.isSeated(node))
            .filter(node -> context.node().presenceOf(node).willLead())
            .toList();
    return fit.isEmpty() ? null : fit.get(Math.floorMod(context.queueId() >> 8, fit.size()));
  }

  private ReplicaSet withRing(ReplicaSet record) {
    List<ReplicaSet.Seat> seats = new ArrayList<>(List.of(context.node().self()));
    Set<String> inSync = new HashSet<>(record.inSync());
    boolean again = leader.isRingBroken();
    // One that is stalled holds up those behind it too, so only the first is blamed.
    Track culprit = leader.tracks().stream().filter(Track::isStalled).findFirst().orElse(null);
    for (Track track : leader.tracks()) {
      String node = track.seat.node();
      if (track == culprit || track.lost) {
        bar(node);
      } else if (isThere(record, track.seat)) {
        seats.add(track.seat);
        if (leader.isCaughtUp(track)) {
          inSync.add(node);
        }
      }
    }
    knocks.forEach(
        (node, run) -> {
          var seat = new ReplicaSet.Seat(node, run);
          if (isThere(record, seat) && !record.ring().contains(seat)) {
            seats.add(seat);
          }
        });
    knocks.clear();
    ReplicaSet next = again || !seats.equals(record.ring()) ? record.withRing(seats) : record;
    return next.withInSync(inSync).withoutUnseated();
  }

  private boolean isThere(ReplicaSet record, ReplicaSet.Seat seat) {
    return record.members().contains(seat.node())
        && context.node().presenceOf(seat.node()).run() == seat.run();
  }

  private void bar(String node) {
    long now = context.lane().nowMillis();
    Bar last = bars.get(node);
    long length =
        last == null || now > last.untilMillis() + BAR_MILLIS_MAX
            ? FIRST_BAR_MILLIS
            : Math.min(BAR_MILLIS_MAX, 2 * last.lengthMillis());
    bars.put(node, new Bar(now + length, length));
    knocks.remove(node);
  }
}
