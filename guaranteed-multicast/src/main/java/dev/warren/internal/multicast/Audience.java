package dev.warren.internal.multicast;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Those who wait on a member: its listener, and the callers of confirmed broadcasts. */
final class Audience<P> {
  private record Waiter(long number, CompletableFuture<Long> future) {}

  private final ArrayDeque<Waiter> waiters = new ArrayDeque<>(0);
  private Listener<P> listener;
  private long confirmed;
  private boolean blocked;

  Audience(Listener<P> listener) {
    this.listener = listener;
  }

  Listener<P> listener() {
    return listener;
  }

  void handOver(Listener<P> next) {
    listener = next;
  }

  CompletableFuture<Long> await(long number) {
    Waiter waiter = new Waiter(number, new CompletableFuture<>());
    waiters.add(waiter);
    return waiter.future();
  }

  void confirm(long number) {
    if (number > confirmed) {
      confirmed = number;
      while (!waiters.isEmpty() && waiters.element().number() <= number) {
        Waiter waiter = waiters.remove();
        waiter.future().complete(waiter.number());
      }
      listener.confirmed(number);
    }
  }

  /** Notes whether the member may broadcast, and tells the listener when it may again. */
  void room(boolean available) {
    boolean resumed = blocked && available;
    blocked = !available;
    if (resumed) {
      listener.resumed();
    }
  }

  void viewChanged(View before, View after) {
    List<String> births = new ArrayList<>();
    List<String> deaths = new ArrayList<>();
    for (View.Entry entry : before.members()) {
      if (!after.lists(entry.id()) || (entry.dead() && after.isAlive(entry.id()))) {
        deaths.add(entry.id());
      }
    }
    for (View.Entry entry : after.members()) {
      if (!before.lists(entry.id()) || deaths.contains(entry.id())) {
        births.add(entry.id());
      }
    }
    if (!births.isEmpty() || !deaths.isEmpty()) {
      listener.membersChanged(births, deaths);
    }
  }

  void terminate(Ending ending) {
    while (!waiters.isEmpty()) {
      waiters.remove().future().completeExceptionally(new MembershipEndedException(ending));
    }
    listener.terminated(ending);
  }
}
