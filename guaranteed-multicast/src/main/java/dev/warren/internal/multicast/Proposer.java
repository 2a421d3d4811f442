package dev.warren.internal.multicast;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Puts a member's wishes to the store, one at a time. A wish is worked out afresh from each view,
 * so it never matters whether an earlier change won, lost or has an unknown outcome.
 */
final class Proposer {
  private final ViewStore store;
  private List<String> suspects = List.of();
  private boolean underWay;
  private boolean awaitsRetry;
  private long versionExpected;

  Proposer(ViewStore store) {
    this.store = store;
  }

  void suspect(View view, Predicate<String> peers) {
    suspects = view.alive().stream().filter(peers.or(suspects::contains)).toList();
  }

  void trust(Predicate<String> peers) {
    if (!suspects.isEmpty()) {
      suspects = suspects.stream().filter(peers.negate()).toList();
    }
  }

  View withSuspectsDead(View view) {
    View result = view;
    for (int i = 0; i < suspects.size(); i++) {
      result = result.withDead(suspects.get(i));
    }
    return result;
  }

  boolean isFree() {
    return !underWay && !awaitsRetry;
  }

  void propose(View wanted, @Nullable String author) {
    underWay = true;
    versionExpected = wanted.version();
    store.compareAndSet(wanted, author);
  }

  /** Returns whether the group still exists: only a deletion takes its version back. */
  boolean decided(View present) {
    underWay = false;
    return present.version() >= versionExpected;
  }

  void failed() {
    underWay = false;
    awaitsRetry = true;
  }

  void retry() {
    awaitsRetry = false;
  }

  /** A new view shows that the store works again. */
  void viewChanged(View view) {
    retry();
    trust(id -> !view.isAlive(id));
  }
}
