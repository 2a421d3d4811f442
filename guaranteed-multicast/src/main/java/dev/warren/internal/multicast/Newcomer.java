package dev.warren.internal.multicast;

import dev.warren.internal.multicast.Frame.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * One attempt to join, through one sponsor, for as long as one view lasts. The sponsor can list the
 * newcomer only in the very next view, so any newer view tells how the attempt went.
 */
final class Newcomer<P> {
  private final String self;
  private final long viewVersion;
  private final String sponsor;
  private final Links<P> links;
  private final List<Run<P>> state = new ArrayList<>();
  private long offer;
  private int nextPart;
  private boolean complete;

  Newcomer(String self, long viewVersion, String sponsor, Links<P> links) {
    this.self = self;
    this.viewVersion = viewVersion;
    this.sponsor = sponsor;
    this.links = links;
  }

  void ask() {
    links.send(sponsor, new Frame.Join<>(self, viewVersion, complete ? offer : 0));
  }

  void linkReplaced(Predicate<String> peers) {
    if (peers.test(sponsor)) {
      ask();
    }
  }

  void onFrame(Frame<P> frame) {
    if (frame.viewVersion() != viewVersion || !frame.from().equals(sponsor)) {
      return;
    }
    if (frame instanceof Frame.Offer<P> part) {
      onOffer(part);
    } else if (frame instanceof Frame.AskAgain) {
      ask();
    }
  }

  private void onOffer(Frame.Offer<P> part) {
    if (part.number() > offer) {
      offer = part.number();
      nextPart = 0;
      complete = false;
      state.clear();
    }
    if (part.number() == offer && part.part() == nextPart) {
      nextPart++;
      state.addAll(part.runs());
      complete = part.complete();
      if (complete) {
        ask();
      }
    }
  }

  /** The sponsor's state, or nothing unless all of it has come. */
  List<Run<P>> state() {
    return complete ? state : List.of();
  }
}
