package dev.warren.internal.queues.replication;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.proto.queues.ReplicaProtos.Ranges;
import java.util.Map;
import java.util.TreeMap;

/** A set of sequence numbers, as ranges. */
final class Sequences {
  /** From the first of each range to just past its last. */
  private final TreeMap<Long, Long> ranges = new TreeMap<>();

  private long size;

  /** Collects ascending numbers. */
  static final class Builder {
    private final Ranges.Builder out = Ranges.newBuilder();
    private long previousEnd;
    private long start;
    private long end;

    void add(long sequence) {
      add(sequence, sequence + 1);
    }

    void add(long from, long to) {
      if (from > end) {
        finishRange();
        start = from;
      }
      end = to;
    }

    private void finishRange() {
      if (end > start) {
        out.addGapsAndLengths(start - previousEnd).addGapsAndLengths(end - start);
        previousEnd = end;
      }
    }

    Ranges build() {
      finishRange();
      return out.build();
    }
  }

  private interface RangeAction {
    void accept(long from, long to);
  }

  static Sequences of(Ranges encoded) {
    var set = new Sequences();
    forEach(
        encoded,
        (from, to) -> {
          set.ranges.put(from, to);
          set.size += to - from;
        });
    return set;
  }

  private static void forEach(Ranges encoded, RangeAction action) {
    long end = 0;
    for (int i = 0; i + 1 < encoded.getGapsAndLengthsCount(); i += 2) {
      long start = end + encoded.getGapsAndLengths(i);
      end = start + encoded.getGapsAndLengths(i + 1);
      action.accept(start, end);
    }
  }

  Ranges encode() {
    var builder = new Builder();
    ranges.forEach(builder::add);
    return builder.build();
  }

  long size() {
    return size;
  }

  boolean contains(long sequence) {
    return endOfRangeAt(sequence) > sequence;
  }

  /** The first number from this one on that it lacks. */
  long endOfRangeAt(long sequence) {
    Map.Entry<Long, Long> range = ranges.floorEntry(sequence);
    return range == null ? sequence : Math.max(sequence, range.getValue());
  }

  /** Returns whether it was there. */
  boolean remove(long sequence) {
    if (size == 0 || !contains(sequence)) {
      return false;
    }
    cut(sequence, sequence + 1);
    return true;
  }

  /** Each of those ranges must lie within one of these. */
  void removeAll(Ranges subset) {
    forEach(subset, this::cut);
  }

  private void cut(long from, long to) {
    Map.Entry<Long, Long> range = requireNonNull(ranges.floorEntry(from));
    if (range.getKey() < from) {
      ranges.put(range.getKey(), from);
    } else {
      ranges.remove(from);
    }
    if (to < range.getValue()) {
      ranges.put(to, range.getValue());
    }
    size -= to - from;
  }
}
