package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Member;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Tally.Event;
import java.util.List;

/** The agreed view. News of it comes late and out of order, and answers get lost. */
final class Store {
  private final Simulation sim;
  private final int pace;
  private final int newsPace;
  private View view = View.NONE;

  /** Rises when the group starts again, after which the earlier members are owed nothing. */
  int epoch;

  boolean hasMajority = true;
  boolean losesAnswers;

  Store(Simulation sim) {
    this.sim = sim;
    pace = sim.schedule.pace();
    newsPace = sim.schedule.pace() * 2;
    losesAnswers = sim.schedule.oneIn(2);
  }

  View view() {
    return view;
  }

  void read(Host host) {
    sim.tally.count(Event.FRAME_AHEAD_OF_VIEW);
    sim.schedule.after(pace, () -> tell(host, view));
  }

  void compareAndSet(Host host, View wanted, String author) {
    if (!hasMajority) {
      sim.tally.count(Event.NO_MAJORITY);
      fail(host);
      return;
    }
    boolean unknown = losesAnswers && sim.schedule.oneIn(3);
    if (unknown) {
      fail(host); // The change may still land, even after its repetition.
      if (sim.schedule.oneIn(2)) {
        return;
      }
    }
    sim.schedule.after(pace, () -> decide(host, wanted, author, unknown));
  }

  private void decide(Host host, View wanted, String author, boolean unknown) {
    if (wanted.version() != view.version() || (author != null && !view.isAlive(author))) {
      sim.tally.count(Event.CHANGE_LOST);
    } else {
      if (unknown) {
        sim.tally.count(Event.CHANGE_WON_UNKNOWINGLY);
      }
      epoch += author == null ? 1 : 0;
      commit(wanted);
    }
    View present = view;
    if (!unknown) {
      sim.schedule.after(pace, () -> host.input(present, member -> member.changeDecided(present)));
    }
  }

  private void fail(Host host) {
    sim.schedule.after(
        pace,
        () -> {
          host.input("change failed", Member::changeFailed);
          sim.schedule.after(pace * 2, () -> host.input("retry", Member::retry));
        });
  }

  void restart(List<String> ids) {
    epoch++;
    commit(View.of(view.version(), ids));
  }

  void commit(View wanted) {
    View before = view;
    view = new View(view.version() + 1 + sim.schedule.below(3), wanted.members());
    sim.trace("store", "holds", view);
    View next = view;
    for (Host host : sim.hosts) {
      host.witness.stored(before, next);
      if (host.isRunning()) {
        sim.schedule.after(newsPace, () -> tell(host, next));
      }
    }
  }

  void tellLater(Host host) {
    View next = view;
    sim.schedule.after(newsPace, () -> tell(host, next));
  }

  private static void tell(Host host, View view) {
    host.input(view, member -> member.viewChanged(view));
  }
}
