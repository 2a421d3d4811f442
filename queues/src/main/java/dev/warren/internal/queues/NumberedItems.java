package dev.warren.internal.queues;

import static java.util.Objects.requireNonNull;

import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Items that are numbered from 1 as they come, and mostly leave in that order. They sit in a ring;
 * the few that outstay their neighbours move to a map, so the ring stays in proportion.
 */
public final class NumberedItems<T> {
  private static final int RING_MIN = 4;
  private static final int RING_KEPT_MAX = 1024;

  private final TreeMap<Long, T> stragglers = new TreeMap<>();
  private @Nullable Object[] ring = new Object[RING_MIN];
  private long first = 1;
  private long next = 1;
  private int inRing;

  public int size() {
    return inRing + stragglers.size();
  }

  public long add(T item) {
    if (next - first == ring.length) {
      makeRoom();
    }
    ring[slot(next)] = item;
    inRing++;
    return next++;
  }

  /** Uses up a number for something that is not kept. */
  public long skip() {
    if (inRing == 0) {
      first = next + 1;
    } else if (next - first == ring.length) {
      makeRoom();
      return skip();
    }
    return next++;
  }

  public @Nullable T get(long number) {
    return number < first ? stragglers.get(number) : number < next ? at(number) : null;
  }

  public @Nullable T remove(long number) {
    if (number < first) {
      return stragglers.remove(number);
    }
    T item = get(number);
    if (item != null) {
      ring[slot(number)] = null;
      inRing--;
      while (first < next && ring[slot(first)] == null) {
        first++;
      }
      if (inRing == 0 && ring.length > RING_KEPT_MAX) {
        ring = new Object[RING_KEPT_MAX];
      }
    }
    return item;
  }

  /** Brings back an item that was removed. */
  public void restore(long number, T item) {
    if (number < first) {
      stragglers.put(number, item);
    } else {
      ring[slot(number)] = item;
      inRing++;
    }
  }

  /** Removes those up to a number, and hands them over in order. */
  public void removeUpTo(long last, Consumer<T> action) {
    while (!stragglers.isEmpty() && stragglers.firstKey() <= last) {
      action.accept(stragglers.pollFirstEntry().getValue());
    }
    while (inRing > 0 && first <= last) {
      action.accept(requireNonNull(remove(first)));
    }
  }

  public void forEach(Consumer<T> action) {
    stragglers.values().forEach(action);
    for (long number = first; number < next; number++) {
      T item = at(number);
      if (item != null) {
        action.accept(item);
      }
    }
  }

  private void makeRoom() {
    if (inRing <= ring.length / 4) {
      for (long half = first + ring.length / 2; inRing > 0 && first < half; ) {
        long number = first;
        stragglers.put(number, requireNonNull(remove(number)));
      }
      return;
    }
    @Nullable Object[] larger = new Object[2 * ring.length];
    for (long number = first; number < next; number++) {
      larger[(int) number & (larger.length - 1)] = at(number);
    }
    ring = larger;
  }

  @SuppressWarnings("unchecked") // Only add and restore fill the ring.
  private @Nullable T at(long number) {
    return (T) ring[slot(number)];
  }

  private int slot(long number) {
    return (int) number & (ring.length - 1);
  }
}
