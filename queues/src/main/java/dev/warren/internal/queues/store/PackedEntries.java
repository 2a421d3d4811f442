package dev.warren.internal.queues.store;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A list of stored entries without their messages, in a few bytes each: a field costs nothing where
 * it follows from the entry before. Entries come out a chunk at a time.
 */
public final class PackedEntries {
  private static final int CHUNK_ENTRIES = 64;
  private static final int FIELDS = 7;
  private static final int ENTRY_BYTES_MAX = 1 + FIELDS * 10;

  /** Never changed once it is in the list, so copies of the list can share it. */
  @SuppressWarnings("ArrayRecordComponent") // Neither compared nor handed out.
  private record Chunk(byte[] bytes, int count, @Nullable Stretch whole) {}

  private final ArrayDeque<Chunk> chunks = new ArrayDeque<>(1);
  private @Nullable Writer open;
  private long size;
  private long bodyBytes;
  private long highestSequence;
  private long highestReturned;

  public long size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public long bodyBytes() {
    return bodyBytes;
  }

  /** Of all that were ever added. */
  public long highestSequence() {
    return highestSequence;
  }

  /** Of all that were ever added and had been handed out. */
  public long highestReturned() {
    return highestReturned;
  }

  public void add(Entry entry) {
    if (entry.returns != 0) {
      highestReturned = Math.max(highestReturned, entry.sequence);
    }
    if (open == null) {
      open = new Writer();
    }
    open.write(entry);
    size++;
    bodyBytes += entry.bodyBytes;
    highestSequence = Math.max(highestSequence, entry.sequence);
    if (open.count == CHUNK_ENTRIES) {
      seal();
    }
  }

  /** Puts the other's entries before these, and shares them with it. */
  public void prepend(PackedEntries other) {
    other.seal();
    other.chunks.descendingIterator().forEachRemaining(chunks::addFirst);
    size += other.size;
    bodyBytes += other.bodyBytes;
    highestSequence = Math.max(highestSequence, other.highestSequence);
    highestReturned = Math.max(highestReturned, other.highestReturned);
  }

  /** Removes the first few entries. There must be one. */
  public List<Entry> takeChunk() {
    if (chunks.isEmpty()) {
      seal();
    }
    List<Entry> entries = unpack(chunks.removeFirst());
    size -= entries.size();
    for (Entry entry : entries) {
      bodyBytes -= entry.bodyBytes;
    }
    return entries;
  }

  /**
   * Tells of every entry, in order, until the visitor returns false. Returns whether it got
   * through.
   */
  boolean visit(Predicate<Stretch> visitor) {
    seal();
    for (Chunk chunk : chunks) {
      if (chunk.whole() != null
          ? !visitor.test(chunk.whole())
          : !unpack(chunk).stream().map(Stretch::of).allMatch(visitor)) {
        return false;
      }
    }
    return true;
  }

  private static List<Entry> unpack(Chunk chunk) {
    List<Entry> entries = new ArrayList<>(chunk.count());
    ByteBuffer in = ByteBuffer.wrap(chunk.bytes());
    long[] fields = new long[FIELDS];
    long sequence = 0;
    long location = 0;
    while (entries.size() < chunk.count()) {
      int changed = in.get();
      for (int i = 0; i < FIELDS; i++) {
        if ((changed & (1 << i)) != 0) {
          fields[i] += readDifference(in);
        }
      }
      sequence += fields[0];
      location += fields[1];
      var entry =
          new Entry(
              sequence, fields[2], (int) fields[3], (int) (fields[4] + fields[5]), (int) fields[4]);
      entry.location = location;
      entry.returns = (int) fields[6];
      location += entry.messageBytes;
      entries.add(entry);
    }
    return entries;
  }

  /** Empties the list. */
  public void drainTo(Consumer<Entry> action) {
    while (!isEmpty()) {
      takeChunk().forEach(action);
    }
  }

  private void seal() {
    if (open != null) {
      Stretch whole =
          open.uneven ? null : new Stretch(open.sequence + 1 - open.count, open.sequence + 1, 0);
      chunks.addLast(new Chunk(Arrays.copyOf(open.bytes, open.length), open.count, whole));
      open = null;
    }
  }

  private static long readDifference(ByteBuffer in) {
    long zigzag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.get();
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
  }

  /** Writes, for each entry, a byte that says which fields changed, and then by how much. */
  private static final class Writer {
    private final long[] fields = new long[FIELDS];
    private byte[] bytes = new byte[2 * ENTRY_BYTES_MAX];
    private int length;
    private int count;
    private int changedAt;
    private boolean uneven;
    private long sequence;
    private long location;

    void write(Entry entry) {
      if (bytes.length - length < ENTRY_BYTES_MAX) {
        bytes = Arrays.copyOf(bytes, 2 * bytes.length);
      }
      uneven |= entry.returns != 0 || (count > 0 && entry.sequence != sequence + 1);
      changedAt = length++;
      field(0, entry.sequence - sequence);
      field(1, entry.location - location);
      field(2, entry.expiresAtMillis);
      field(3, entry.priority);
      field(4, entry.bodyBytes);
      field(5, entry.messageBytes - entry.bodyBytes);
      field(6, entry.returns);
      sequence = entry.sequence;
      location = entry.location + entry.messageBytes;
      count++;
    }

    private void field(int index, long value) {
      long difference = value - fields[index];
      if (difference == 0) {
        return;
      }
      fields[index] = value;
      bytes[changedAt] |= (byte) (1 << index);
      long zigzag = (difference << 1) ^ (difference >> 63);
      for (; (zigzag & ~0x7FL) != 0; zigzag >>>= 7) {
        bytes[length++] = (byte) (zigzag | 0x80);
      }
      bytes[length++] = (byte) zigzag;
    }
  }
}
