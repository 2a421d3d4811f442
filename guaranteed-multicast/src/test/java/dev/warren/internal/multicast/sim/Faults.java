package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Tally.Event;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** The traffic and the mishaps of a run. Each seed has its own mix, and leaves some kinds out. */
final class Faults {
  private static final int RUNNING_MAX = 7;

  private final Simulation sim;
  private final Schedule schedule;
  private final List<Consumer<Host>> mix = new ArrayList<>();
  private final int pace;
  private final boolean upsetsJoins;
  private int actionsLeft;

  Faults(Simulation sim) {
    this.sim = sim;
    schedule = sim.schedule;
    pace = schedule.pace();
    upsetsJoins = schedule.oneIn(2);
    actionsLeft = 20 + schedule.below(60);
    mix.addAll(Collections.nCopies(8 + schedule.below(16), this::burst));
    mix.addAll(Collections.nCopies(1 + schedule.below(4), host -> join()));
    maybe(1, Host::crash);
    maybe(1, this::crashWithNeighbour);
    maybe(1, this::crashAfterViewChange);
    maybe(1, host -> host.input("leave", member -> host.witness.leave()));
    maybe(1, host -> host.suspect(schedule.pick(sim.hosts)));
    maybe(1, this::accuseEachOther);
    maybe(1, this::trustTheLiving);
    maybe(5, this::severLink);
    maybe(1, host -> sim.store.hasMajority = !sim.store.hasMajority);
    maybe(2, host -> sim.store.commit(sim.store.view())); // Other facts in the record changed.
    maybe(1, host -> sim.store.commit(sim.store.view().withDead(host.id)));
    if (schedule.oneIn(8)) {
      mix.add(this::restart);
    }
  }

  private void maybe(int weight, Consumer<Host> action) {
    if (schedule.oneIn(2)) {
      mix.addAll(Collections.nCopies(weight, action));
    }
  }

  boolean areOn() {
    return actionsLeft > 0;
  }

  void next() {
    List<Host> running = sim.running();
    if (running.size() < 2) {
      join();
    }
    if (!running.isEmpty()) {
      schedule.pick(mix).accept(schedule.pick(running));
    }
    if (--actionsLeft > 0) {
      schedule.after(pace, this::next);
    } else {
      sim.store.hasMajority = true;
      sim.store.losesAnswers = false;
    }
  }

  /** Joins are too brief for chance alone to hit them often. */
  void offerMade(Host sponsor, Host newcomer, Link link) {
    if (!upsetsJoins || !areOn()) {
      return;
    }
    Runnable mishap =
        switch (schedule.below(16)) {
          case 0 -> sponsor::crash;
          case 1 -> newcomer::crash;
          case 2, 3 -> () -> sponsor.suspect(newcomer);
          case 4 -> link::sever;
          case 5 -> () -> severLink(newcomer);
          default -> () -> {};
        };
    schedule.after(sim.linkPace * 4, mishap);
  }

  private void burst(Host host) {
    host.input(
        "broadcasts",
        member -> {
          boolean could = member.canBroadcast();
          for (int count = 1 + schedule.below(3); count > 0; count--) {
            host.broadcast();
          }
          if (could && !member.canBroadcast()) {
            host.witness.blocked = true;
            sim.tally.count(Event.FULL_WINDOW);
          }
        });
  }

  private void join() {
    if (sim.running().size() < RUNNING_MAX) {
      sim.start(sim.newHost());
    }
  }

  private void crashWithNeighbour(Host host) {
    View view = sim.store.view();
    if (view.isAlive(host.id) && view.alive().size() > 2) {
      sim.tally.count(Event.NEIGHBOURS_DIE);
      host.crash();
      sim.host(view.downstreamOf(host.id)).crash();
    }
  }

  /** The second to die is sending or receiving the catch-up that the first death has caused. */
  private void crashAfterViewChange(Host host) {
    View view = sim.store.view();
    if (view.isAlive(host.id) && view.alive().size() > 2) {
      sim.tally.count(Event.DEATH_AFTER_VIEW_CHANGE);
      host.crash();
      sim.store.commit(view.withDead(host.id));
      Host upstream = sim.host(view.upstreamOf(host.id));
      View next = sim.store.view();
      upstream.input(next, member -> member.viewChanged(next));
      Host second = schedule.oneIn(2) ? upstream : sim.host(view.downstreamOf(host.id));
      schedule.after(sim.flushPace + sim.linkPace, second::crash);
    }
  }

  private void accuseEachOther(Host host) {
    Host other = schedule.pick(sim.running());
    if (other != host && host.witness.joined && other.witness.joined) {
      sim.tally.count(Event.MUTUAL_ACCUSATION);
      host.suspect(other);
      other.suspect(host);
    }
  }

  private void trustTheLiving(Host host) {
    host.input("trust", member -> member.trust(peer -> sim.host(peer).isRunning()));
  }

  private void severLink(Host host) {
    for (Link link : host.links.values()) {
      if (!link.frames.isEmpty() || schedule.oneIn(2)) {
        link.sever();
      }
    }
  }

  private void restart(Host survivor) {
    sim.tally.count(Event.RESTART);
    if (sim.store.view().isAlive(survivor.id)) {
      sim.store.restart(List.of(survivor.id));
    } else {
      sim.found(1);
    }
  }
}
