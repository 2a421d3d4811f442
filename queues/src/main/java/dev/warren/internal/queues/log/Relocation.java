package dev.warren.internal.queues.log;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where the messages of a compacted segment are, by the offsets that they had at first. */
final class Relocation {
  private int[] offsets = new int[16];
  private int[] positions = new int[16];
  private int count;
  private boolean moved;

  /** Takes the records in the order of the file. */
  void add(RecordHeader header, long position) {
    moved |= header.offset() != position;
    if (!header.holdsMessage()) {
      return;
    }
    if (count == offsets.length) {
      resize(2 * count);
    }
    offsets[count] = header.offset();
    positions[count++] = Math.toIntExact(position);
  }

  /** Null if every record is where it was first written. */
  @Nullable Relocation finishUnlessUnmoved() {
    return moved ? finish() : null;
  }

  Relocation finish() {
    resize(count);
    return this;
  }

  long positionOf(int offset) {
    int found = Arrays.binarySearch(offsets, 0, count, offset);
    return found < 0 ? -1 : positions[found];
  }

  private void resize(int length) {
    offsets = Arrays.copyOf(offsets, length);
    positions = Arrays.copyOf(positions, length);
  }
}
