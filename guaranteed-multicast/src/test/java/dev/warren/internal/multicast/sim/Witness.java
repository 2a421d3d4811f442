package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Ending;
import dev.warren.internal.multicast.Listener;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Tally.Event;
import dev.warren.internal.multicast.sim.Violation.Rule;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One member's listener. It holds what it hears against the promises, and sometimes answers. */
final class Witness implements Listener<Payload> {
  private final Simulation sim;
  private final Host host;

  /** Those whose birth it has heard, and not their death. */
  final Set<String> known = new HashSet<>();

  /** How far it is in the stream of each sender that it has ever known. */
  final Map<String, Long> position = new HashMap<>();

  /** How much each sender had broadcast when the store listed this member. */
  final Map<String, Long> sentBeforeListing = new HashMap<>();

  /** What was confirmed after the store listed this member, and before it knew. */
  private final Map<String, Long> owed = new HashMap<>();

  private final Map<String, Long> latestStarts = new HashMap<>();
  private Map<String, Long> starts = Map.of();
  private boolean everListed;
  private int epoch;
  boolean joined;
  boolean ended;
  boolean leaving;
  boolean blocked;
  long confirmed;
  long futureCompleted;

  Witness(Simulation sim, Host host) {
    this.sim = sim;
    this.host = host;
  }

  void stored(View before, View after) {
    if (!after.isAlive(host.id)) {
      owed.clear();
      latestStarts.clear();
      return;
    }
    epoch = sim.store.epoch;
    if (!before.isAlive(host.id) && !joined) {
      if (everListed) {
        sim.tally.count(Event.LISTED_AGAIN);
      }
      everListed = true;
      sim.hosts.forEach(sender -> sentBeforeListing.put(sender.id, sender.broadcasts));
    }
  }

  @Override
  public void joined(Map<String, Long> startsAfter) {
    require(!joined && !ended, Rule.BIRTH_FIRST, "joined out of turn");
    sim.tally.count(Event.JOIN);
    joined = true;
    starts = startsAfter;
    known.addAll(startsAfter.keySet());
    position.putAll(startsAfter);
    startsAfter.forEach(
        (sender, start) ->
            require(
                start <= sentBeforeListing.getOrDefault(sender, 0L),
                Rule.REACHES_ALL,
                "skips messages sent after it was listed"));
    sometimesAnswer();
  }

  @Override
  public void membersChanged(List<String> births, List<String> deaths) {
    require(joined && !ended, Rule.BIRTH_FIRST, "heard of members out of turn");
    for (String dead : deaths) {
      require(known.remove(dead), Rule.BIRTH_FIRST, "heard of a death without a birth");
    }
    for (String born : births) {
      require(known.add(born), Rule.BIRTH_FIRST, "heard of a birth twice");
      position.putIfAbsent(born, 0L);
    }
    sometimesAnswer();
  }

  @Override
  public void message(String sender, long number, Payload payload) {
    require(!ended && known.contains(sender), Rule.BIRTH_FIRST, "heard a stranger");
    long before = position.put(sender, number);
    if (number != before + 1 || number != payload.number() || !sender.equals(payload.sender())) {
      throw new Violation(
          Rule.IN_ORDER, host + " heard " + payload + " of " + sender + " after #" + before);
    }
    sim.tally.count(Event.DELIVERY);
    if (!host.member.view().isAlive(sender)) {
      sim.tally.count(Event.MESSAGE_FROM_THE_DEAD);
    }
    sometimesAnswer();
  }

  @Override
  public void confirmed(long number) {
    require(number > confirmed && number <= host.broadcasts, Rule.IN_ORDER, "confirmed wrongly");
    long before = confirmed;
    confirmed = number;
    if (epoch == sim.store.epoch) {
      for (View.Entry entry : sim.store.view().members()) {
        if (!entry.dead()) {
          Witness other = sim.host(entry.id()).witness;
          other.mustHave(host.id, number);
          if (sim.store.view().isAlive(host.id)) {
            other.mustStartBy(host.id, before);
          }
        }
      }
    }
    sometimesAnswer();
  }

  private void mustHave(String sender, long number) {
    if (!joined) {
      owed.put(sender, number);
    } else if (position.containsKey(sender) || sim.store.view().isAlive(sender)) {
      require(
          position.getOrDefault(sender, 0L) >= number,
          Rule.CONFIRMED_MEANS_HELD,
          "lacks a confirmed message");
    }
  }

  /** Having a message means hearing it, and not merely starting after it. */
  private void mustStartBy(String sender, long number) {
    if (!joined) {
      latestStarts.putIfAbsent(sender, number);
    } else {
      require(
          starts.getOrDefault(sender, 0L) <= number,
          Rule.CONFIRMED_MEANS_HELD,
          "skips a message that was confirmed after it was listed");
    }
  }

  void inputDone() {
    require(futureCompleted <= confirmed, Rule.CONFIRMED_MEANS_HELD, "completed a future early");
    if (joined && !owed.isEmpty()) {
      owed.forEach(this::mustHave);
      latestStarts.forEach(this::mustStartBy);
      owed.clear();
    }
  }

  @Override
  public void resumed() {
    require(host.member.canBroadcast(), Rule.BOUNDS, "resumed without room");
    blocked = false;
    sometimesAnswer();
  }

  @Override
  public void terminated(Ending ending) {
    sim.trace(host, "ends", ending);
    require(!ended, Rule.ENDS_FOR_A_REASON, "ended twice");
    require(host.futuresOpen == 0, Rule.CONFIRMED_MEANS_HELD, "left a broadcast undecided");
    ended = true;
    if (ending == Ending.LEFT) {
      sim.tally.count(Event.LEAVE);
      require(leaving && confirmed == host.broadcasts, Rule.ENDS_FOR_A_REASON, "left too soon");
    } else {
      sim.tally.count(Event.FENCING);
      require(ending == Ending.FENCED, Rule.ENDS_FOR_A_REASON, "ended as " + ending);
      require(!sim.store.view().isAlive(host.id), Rule.ENDS_FOR_A_REASON, "is alive, yet fenced");
    }
  }

  void leave() {
    leaving = true;
    host.member.leave();
  }

  private void sometimesAnswer() {
    if (sim.faults.areOn() && sim.schedule.oneIn(16)) {
      if (sim.schedule.oneIn(40)) {
        leave();
      } else {
        host.broadcast();
      }
    }
  }

  private void require(boolean holds, Rule rule, String otherwise) {
    if (!holds) {
      throw new Violation(rule, host + " " + otherwise);
    }
  }
}
