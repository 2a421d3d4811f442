package dev.warren.internal.queues.log;

import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedEntries;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Sorts one queue's entries, which the log has in a few ascending runs that may be interleaved. */
final class SortedRuns {
  private static final class Cursor {
    final PackedEntries rest;
    final ArrayDeque<Entry> next = new ArrayDeque<>();

    Cursor(PackedEntries rest) {
      this.rest = rest;
    }

    boolean advance() {
      if (next.isEmpty() && !rest.isEmpty()) {
        next.addAll(rest.takeChunk());
      }
      return !next.isEmpty();
    }
  }

  private final List<PackedEntries> runs = new ArrayList<>(1);

  void add(Entry entry) {
    for (PackedEntries run : runs) {
      if (run.highestSequence() < entry.sequence) {
        run.add(entry);
        return;
      }
    }
    var run = new PackedEntries();
    run.add(entry);
    runs.add(run);
  }

  PackedEntries merge() {
    if (runs.size() == 1) {
      return runs.get(0);
    }
    var cursors =
        new PriorityQueue<Cursor>(
            Comparator.comparingLong(cursor -> cursor.next.getFirst().sequence));
    runs.stream().map(Cursor::new).filter(Cursor::advance).forEach(cursors::add);
    var sorted = new PackedEntries();
    for (Cursor least = cursors.poll(); least != null; least = cursors.poll()) {
      sorted.add(least.next.removeFirst());
      if (least.advance()) {
        cursors.add(least);
      }
    }
    return sorted;
  }
}
