package dev.warren.internal.queues.store;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Stored entries by their sequence numbers, packed. They come in a few ascending runs, which may be
 * interleaved, and are mostly removed from the low end.
 */
public final class EntrySet {
  private static final int STRETCHES_MAX = 20_000;

  private static final class Run {
    final PackedEntries rest;
    final ArrayDeque<Entry> next = new ArrayDeque<>(1);

    Run(PackedEntries rest) {
      this.rest = rest;
    }

    @Nullable Entry peek() {
      if (next.isEmpty() && !rest.isEmpty()) {
        next.addAll(rest.takeChunk());
      }
      return next.peekFirst();
    }
  }

  private final List<Run> runs = new ArrayList<>(1);

  /** Those that a removal had to unpack on its way. */
  private final Map<Long, Entry> passed = new HashMap<>();

  public void add(Entry entry) {
    for (Run run : runs) {
      if (run.rest.highestSequence() < entry.sequence) {
        run.rest.add(entry);
        return;
      }
    }
    var run = new PackedEntries();
    run.add(entry);
    addAll(run);
  }

  /** Takes over a list that is in ascending order. */
  public void addAll(PackedEntries ascending) {
    runs.add(new Run(ascending));
  }

  /** Takes entries in any order. */
  public void addAll(Collection<Entry> entries) {
    var run = new PackedEntries();
    entries.stream().sorted(Comparator.comparingLong(entry -> entry.sequence)).forEach(run::add);
    addAll(run);
  }

  /** Takes over all that another has. */
  public void addAll(EntrySet other) {
    runs.addAll(other.runs);
    passed.putAll(other.passed);
    other.runs.clear();
    other.passed.clear();
  }

  public @Nullable Entry remove(long sequence) {
    for (Run run : runs) {
      for (Entry first = run.peek();
          first != null && first.sequence <= sequence;
          first = run.peek()) {
        run.next.removeFirst();
        if (first.sequence == sequence) {
          return first;
        }
        passed.put(first.sequence, first);
      }
    }
    return passed.remove(sequence);
  }

  /**
   * What it holds, in ascending order, without unpacking what is consecutive. Null if that takes
   * too many stretches.
   */
  public @Nullable List<Stretch> outline() {
    List<Stretch> found = new ArrayList<>();
    Predicate<Stretch> note =
        next -> {
          Stretch last = found.isEmpty() ? null : found.get(found.size() - 1);
          if (last != null && last.to() == next.from() && last.returns() == next.returns()) {
            found.set(found.size() - 1, new Stretch(last.from(), next.to(), last.returns()));
          } else {
            found.add(next);
          }
          return found.size() <= STRETCHES_MAX;
        };
    if (!passed.values().stream().map(Stretch::of).allMatch(note)
        || !runs.stream()
            .allMatch(
                run -> run.next.stream().map(Stretch::of).allMatch(note) && run.rest.visit(note))) {
      return null;
    }
    found.sort(Comparator.comparingLong(Stretch::from));
    return found;
  }

  /** Hands the entries over to an iterator, which gives them in ascending order. */
  public Iterator<Entry> drain() {
    if (!passed.isEmpty()) {
      addAll(passed.values());
      passed.clear();
    }
    var heads =
        new PriorityQueue<Run>(Comparator.comparingLong(run -> run.next.getFirst().sequence));
    runs.stream().filter(run -> run.peek() != null).forEach(heads::add);
    runs.clear();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return !heads.isEmpty();
      }

      @Override
      public Entry next() {
        Run least = heads.remove();
        Entry entry = least.next.removeFirst();
        if (least.peek() != null) {
          heads.add(least);
        }
        return entry;
      }
    };
  }

  /** Hands the entries over, in ascending order. */
  public PackedEntries drainToList() {
    if (runs.size() == 1 && passed.isEmpty() && runs.get(0).next.isEmpty()) {
      return runs.remove(0).rest;
    }
    var sorted = new PackedEntries();
    drain().forEachRemaining(sorted::add);
    return sorted;
  }
}
