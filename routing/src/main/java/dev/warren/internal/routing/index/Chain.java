package dev.warren.internal.routing.index;

import org.jspecify.annotations.Nullable;

/**
 * A linked list for one writer and lock-free readers, with constant-time changes. Its members are
 * their own links and its owners may extend it, which spares a search two cache misses.
 */
public class Chain<L extends Chain.Link<L>> {
  private volatile @Nullable L first;

  /** A member of one chain. It is never added again once removed. */
  public abstract static class Link<L extends Link<L>> {
    volatile @Nullable L next;
    @Nullable L previous;

    public final @Nullable L next() {
      return next;
    }
  }

  public final @Nullable L first() {
    return first;
  }

  public final void link(L link) {
    L second = first;
    link.next = second;
    if (second != null) {
      second.previous = link;
    }
    first = link;
  }

  public final void unlink(L link) {
    // The link keeps its successor, so a reader that stands on it still reaches the rest.
    L next = link.next;
    if (link.previous == null) {
      first = next;
    } else {
      link.previous.next = next;
    }
    if (next != null) {
      next.previous = link.previous;
    }
    link.previous = null;
  }
}
