package dev.warren.internal.broker.session;

import dev.warren.internal.queues.OutletCommand;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A limit that a session's consumers share. Their queues may be on several nodes, so each asks when
 * it has a message, and is granted a part of what is free.
 */
final class SharedPrefetch {
  private final Set<Source> hungry = new LinkedHashSet<>();
  private int limit;
  private long held;
  private long granted;

  int limit() {
    return limit;
  }

  /** Takes 0 for none. */
  void setLimit(int messages, Collection<Source> sources) {
    if ((messages > 0) != (limit > 0)) {
      hungry.clear();
      sources.forEach(source -> source.send(new OutletCommand.Ration(messages > 0)));
    }
    limit = messages;
    feed();
  }

  void onOpened(Source source) {
    if (limit > 0) {
      source.send(new OutletCommand.Ration(true));
    }
  }

  void count(int change) {
    held += change;
  }

  void onHungry(Source source) {
    if (limit > 0) {
      hungry.add(source);
    }
  }

  void onSpent(Source source, int messages) {
    source.granted -= messages;
    granted -= messages;
  }

  void onEnded(Source source) {
    hungry.remove(source);
    onSpent(source, source.granted);
  }

  void feed() {
    while (!hungry.isEmpty() && held + granted < limit) {
      int share = (int) Math.max(1, (limit - held - granted) / hungry.size());
      Source next = hungry.iterator().next();
      hungry.remove(next);
      next.granted += share;
      granted += share;
      next.send(new OutletCommand.Grant(share));
    }
  }
}
