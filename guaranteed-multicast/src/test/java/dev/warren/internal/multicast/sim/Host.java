package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.Info;
import dev.warren.internal.multicast.Limits;
import dev.warren.internal.multicast.Links;
import dev.warren.internal.multicast.Member;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.ViewStore;
import dev.warren.internal.multicast.sim.Tally.Event;
import dev.warren.internal.multicast.sim.Violation.Rule;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The driver of one member. */
final class Host implements Links<Payload>, ViewStore {
  final String id;
  final Member<Payload> member;
  final Witness witness;
  final Map<String, Link> links = new LinkedHashMap<>();
  private final Simulation sim;
  private Info info;
  private boolean crashed;
  boolean flushDue;
  long broadcasts;
  long futuresOpen;

  Host(Simulation sim, String id) {
    this.sim = sim;
    this.id = id;
    witness = new Witness(sim, this);
    member = new Member<>("group", id, sim.limits, this, this, witness);
  }

  boolean isRunning() {
    return !crashed && !witness.ended;
  }

  Info info() {
    if (info == null) {
      info = member.info();
    }
    return info;
  }

  void input(Object what, Consumer<Member<Payload>> input) {
    if (!isRunning()) {
      return;
    }
    sim.trace(this, "gets", what);
    info = null;
    input.accept(member);
    witness.inputDone();
    if (!flushDue) {
      flushDue = true;
      sim.schedule.after(sim.flushPace, this::flush);
    }
  }

  private void flush() {
    flushDue = false;
    if (isRunning()) {
      sim.trace(this, "gets", "flush");
      info = null;
      member.flush();
    }
  }

  void broadcast() {
    if (!member.canBroadcast()) {
      return;
    }
    Payload payload = new Payload(id, ++broadcasts, sim.schedule.below(Payload.BYTES_MAX));
    if (sim.schedule.oneIn(2)) {
      member.broadcast(payload);
    } else {
      futuresOpen++;
      var unused =
          member.confirmedBroadcast(payload).whenComplete((number, e) -> onOutcome(payload, e));
    }
  }

  private void onOutcome(Payload payload, Throwable failure) {
    futuresOpen--;
    if (failure == null) {
      witness.futureCompleted = payload.number();
    } else {
      sim.tally.count(Event.FAILED_CONFIRM);
    }
  }

  void crash() {
    if (!isRunning()) {
      return;
    }
    sim.trace(this, "crashes", "");
    if (info().sponsoring()) {
      sim.tally.count(Event.DEATH_OF_SPONSOR);
    } else if (info().phase() == Info.Phase.JOINING) {
      sim.tally.count(Event.DEATH_OF_NEWCOMER);
    }
    crashed = true;
    links.values().forEach(Link::loseSuffix);
    sim.running().forEach(other -> other.suspectSoon(this));
  }

  void suspectSoon(Host peer) {
    sim.schedule.after(sim.detectorPace, () -> suspect(peer));
  }

  void suspect(Host peer) {
    sim.trace(this, "suspects", peer);
    input("suspicion", member -> member.suspect(peer.id::equals));
  }

  @Override
  public void send(String to, Frame<Payload> frame) {
    long bytes = 0;
    int payloads = 0;
    for (Frame.Run<Payload> run : frame.runs()) {
      for (Payload payload : run.payloads()) {
        bytes += payload.bytes() + Limits.OVERHEAD_BYTES;
        payloads++;
      }
    }
    if (payloads > 1 && bytes > sim.limits.frameBytes()) {
      throw new Violation(Rule.BOUNDS, id + " sent a frame of " + bytes + " bytes");
    }
    Link link = links.computeIfAbsent(to, peer -> new Link(sim, this, sim.host(peer)));
    link.send(sim.sabotage.frame(this, frame));
    if (frame instanceof Frame.Offer) {
      sim.faults.offerMade(this, sim.host(to), link);
    }
  }

  @Override
  public void read(long versionAtLeast) {
    sim.store.read(this);
  }

  @Override
  public void compareAndSet(View wanted, String author) {
    sim.trace(this, "proposes", wanted);
    sim.store.compareAndSet(this, sim.sabotage.change(wanted), author);
  }

  @Override
  public String toString() {
    return id;
  }
}
