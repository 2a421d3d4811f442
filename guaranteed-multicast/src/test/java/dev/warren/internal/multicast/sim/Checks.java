package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.Info;
import dev.warren.internal.multicast.Limits;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Tally.Event;
import dev.warren.internal.multicast.sim.Violation.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The checks that need all the members at once. {@link Witness} has the rest. */
final class Checks {
  private final Simulation sim;
  private final List<Host> live = new ArrayList<>();

  Checks(Simulation sim) {
    this.sim = sim;
  }

  /**
   * While a death, a view or a broken link has yet to be told, the news itself is what is on its
   * way, and all that can be asked is that no dead member has two heirs.
   */
  void invariant() {
    View view = sim.store.view();
    live.clear();
    boolean informed = true;
    for (View.Entry entry : view.members()) {
      if (!entry.dead()) {
        Host host = sim.host(entry.id());
        live.add(host);
        informed &= host.isRunning() && host.member.view().version() == view.version();
      }
    }
    informed &= !live.isEmpty();
    for (View.Entry entry : view.members()) {
      if (entry.dead()) {
        checkHeirs(entry.id(), informed);
      }
    }
    if (informed && ringIsWhole()) {
      for (int index = 0; index < view.members().size(); index++) {
        checkKeptMessages(index);
      }
    }
  }

  private void checkHeirs(String dead, boolean informed) {
    int heirs = 0;
    for (Host host : live) {
      for (Info.Sender sender : host.info().senders()) {
        heirs += sender.owned() && sender.id().equals(dead) ? 1 : 0;
      }
    }
    if (heirs > 1 || (informed && heirs == 0)) {
      throw new Violation(Rule.INVARIANT, dead + " has " + heirs + " heirs");
    }
  }

  private boolean ringIsWhole() {
    for (int i = 0; i < live.size(); i++) {
      Link link = linkFrom(i);
      if ((link != null && !link.isSound()) || live.get(i).info().sponsoring()) {
        return false;
      }
    }
    return live.size() > 1 || !live.get(0).flushDue;
  }

  private Link linkFrom(int index) {
    return live.get(index).links.get(live.get((index + 1) % live.size()).id);
  }

  /** Numbers are cumulative, so what carries the newest kept message covers the older ones. */
  private void checkKeptMessages(int index) {
    long newest = 0;
    boolean unsent = false;
    for (Host host : live) {
      Info.Sender sender = host.info().senders().get(index);
      if (sender.keptBytes()
          >= sim.limits.windowBytes() + Payload.BYTES_MAX + Limits.OVERHEAD_BYTES) {
        throw new Violation(Rule.BOUNDS, host + " keeps " + sender);
      }
      newest = Math.max(newest, sender.last() > sender.acknowledged() ? sender.last() : 0);
      unsent |= sender.unsent() && host.flushDue;
    }
    if (newest > 0 && !unsent) {
      sim.tally.count(Event.INVARIANT_CHECKED_IN_FLIGHT);
      String sender = sim.store.view().members().get(index).id();
      if (!isOnALink(sender, newest)) {
        throw new Violation(
            Rule.INVARIANT, "#" + newest + " of " + sender + " is kept, and nothing is on its way");
      }
    }
  }

  private boolean isOnALink(String sender, long number) {
    for (int i = 0; i < live.size(); i++) {
      Link link = linkFrom(i);
      if (link == null) {
        continue;
      }
      for (Frame<Payload> frame : link.frames) {
        for (Frame.Run<Payload> run : frame.runs()) {
          if (run.last() >= number && run.sender().equals(sender)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Promise 1 and liveness, once all has been healed and has come to rest. */
  void atRest() {
    List<Host> stayers = sim.running();
    List<String> ids = stayers.stream().map(host -> host.id).toList();
    View view = sim.store.view();
    for (Host host : stayers) {
      Witness witness = host.witness;
      if (!witness.joined || witness.leaving || witness.blocked || host.info().sponsoring()) {
        throw new Violation(Rule.LIVENESS, "stuck: " + host.info());
      }
      if (witness.confirmed < host.broadcasts || host.futuresOpen > 0) {
        throw new Violation(Rule.LIVENESS, "unconfirmed broadcasts: " + host.info());
      }
      if (view.members().size() != ids.size() || !view.alive().containsAll(ids)) {
        throw new Violation(Rule.LIVENESS, ids + " are running, but the store holds " + view);
      }
      if (!witness.known.equals(Set.copyOf(ids))) {
        throw new Violation(Rule.BIRTH_FIRST, host + " believes in " + witness.known);
      }
    }
    for (Host sender : sim.hosts) {
      checkAgreement(sender.id, stayers);
    }
  }

  private static void checkAgreement(String sender, List<Host> stayers) {
    long furthest = 0;
    for (Host host : stayers) {
      furthest = Math.max(furthest, host.witness.position.getOrDefault(sender, 0L));
    }
    for (Host host : stayers) {
      long excused = host.witness.sentBeforeListing.getOrDefault(sender, 0L);
      if (host.witness.position.getOrDefault(sender, excused) < furthest) {
        throw new Violation(Rule.REACHES_ALL, host + " lacks #" + furthest + " of " + sender);
      }
    }
  }
}
