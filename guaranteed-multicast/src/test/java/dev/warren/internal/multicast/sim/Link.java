package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.sim.Tally.Event;
import java.util.ArrayDeque;

/** One direction between two hosts: in order, but a break loses any suffix of what is on it. */
final class Link {
  private final Simulation sim;
  private final Host from;
  private final Host to;
  final ArrayDeque<Frame<Payload>> frames = new ArrayDeque<>();
  private boolean down;
  private int breaksUntold;

  Link(Simulation sim, Host from, Host to) {
    this.sim = sim;
    this.from = from;
    this.to = to;
  }

  boolean isSound() {
    return breaksUntold == 0;
  }

  void send(Frame<Payload> frame) {
    if (down) {
      sim.tally.count(Event.FRAMES_LOST);
    } else {
      frames.add(frame);
      sim.schedule.after(sim.linkPace, this::deliver);
    }
  }

  private void deliver() {
    Frame<Payload> frame = frames.poll();
    if (frame != null && to.isRunning()) {
      to.input(frame, member -> member.receive(frame));
    } else if (frame != null) {
      from.suspectSoon(to);
    }
  }

  void loseSuffix() {
    for (int lost = sim.schedule.below(frames.size() + 1); lost > 0; lost--) {
      frames.removeLast();
      sim.tally.count(Event.FRAMES_LOST);
    }
  }

  /** The new link may carry frames before the sender is told, which leaves the receiver a gap. */
  void sever() {
    sim.trace(from, "loses its link to", to);
    loseSuffix();
    down = true;
    breaksUntold++;
    if (sim.schedule.oneIn(2)) {
      sim.schedule.after(sim.linkPace, () -> down = false);
    }
    sim.schedule.after(
        sim.detectorPace,
        () -> {
          down = false;
          breaksUntold--;
          from.input("link replaced", member -> member.linkReplaced(to.id::equals));
        });
  }
}
