package dev.warren.internal.multicast;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lets newcomers in, one at a time, for as long as one view lasts.
 *
 * <p>A newcomer will be its sponsor's heir, so it must have all that anyone downstream has. The
 * sponsor therefore sends nothing downstream from making an offer until it gives that up or the
 * view changes. Once it may have asked the store to list the newcomer, it cannot give up.
 */
final class Sponsor<P> {
  private final String self;
  private final View view;
  private final Ring<P> ring;
  private final Links<P> links;
  private final Set<String> askers = new LinkedHashSet<>();
  private @Nullable String candidate;
  private long offer;
  private boolean accepted;

  Sponsor(String self, View view, Ring<P> ring, Links<P> links) {
    this.self = self;
    this.view = view;
    this.ring = ring;
    this.links = links;
  }

  boolean isOffering() {
    return candidate != null;
  }

  void onJoin(Frame.Join<P> join) {
    String asker = join.from();
    if (view.lists(asker) || view.members().size() == View.MEMBERS_MAX) {
      return;
    }
    askers.add(asker);
    if (candidate == null) {
      candidate = asker;
      ring.offer(asker, ++offer);
    } else if (asker.equals(candidate) && join.offerHeld() == offer) {
      accepted = true;
    }
  }

  void suspect(Predicate<String> peers) {
    if (candidate != null && !accepted && peers.test(candidate)) {
      close();
      askAgain(asker -> true);
    }
  }

  void linkReplaced(Predicate<String> peers) {
    if (candidate == null) {
      askAgain(peers);
    } else if (!accepted && peers.test(candidate)) {
      ring.offer(candidate, ++offer);
    }
  }

  View withNewcomer(View wanted) {
    return accepted && candidate != null ? wanted.withNewcomer(candidate, self) : wanted;
  }

  /** Ends the offer, if there is one, and lets the ring move again. */
  void close() {
    if (candidate != null) {
      candidate = null;
      ring.catchUp();
    }
  }

  private void askAgain(Predicate<String> peers) {
    for (String asker : askers) {
      if (peers.test(asker)) {
        links.send(asker, new Frame.AskAgain<>(self, view.version()));
      }
    }
  }
}
