package dev.warren.internal.queues.log;

import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads messages back, neighbours in one call, and checks each. For any thread. */
final class LogReader {
  private static final int SPAN_BYTES_MAX = 256 << 10;
  private static final int GAP_BYTES_MAX = 16 << 10;

  private final Segments segments;
  private final Damage damage;

  LogReader(Segments segments, Damage damage) {
    this.segments = segments;
    this.damage = damage;
  }

  List<@Nullable PackedMessage> read(List<Entry> entries) throws IOException {
    List<@Nullable PackedMessage> messages = new ArrayList<>(entries.size());
    for (int from = 0, to; from < entries.size(); from = to) {
      int number = Segment.numberOf(entries.get(from).location);
      to = from + 1;
      while (to < entries.size() && Segment.numberOf(entries.get(to).location) == number) {
        to++;
      }
      Segment segment = segments.get(number);
      if (segment == null) {
        messages.addAll(Collections.nCopies(to - from, null));
      } else {
        read(segment, entries.subList(from, to), messages);
      }
    }
    return messages;
  }

  private void read(Segment segment, List<Entry> entries, List<@Nullable PackedMessage> messages)
      throws IOException {
    synchronized (segment) {
      long[] positions =
          entries.stream()
              .mapToLong(entry -> segment.positionOf(Segment.offsetOf(entry.location)))
              .toArray();
      try (FileChannel file = FileChannel.open(segment.file(Segment.RECORDS))) {
        for (int from = 0; from < entries.size(); ) {
          from = readSpan(segment, file, entries, positions, from, messages);
        }
      } catch (NoSuchFileException e) {
        if (Arrays.stream(positions).anyMatch(position -> position >= 0)) {
          damage.report(segment.file(Segment.RECORDS), "it is missing, with its messages");
        }
        messages.addAll(Collections.nCopies(entries.size(), null));
      }
    }
  }

  /** Reads the entry at {@code from} and those close behind it, and returns the next to read. */
  private int readSpan(
      Segment segment,
      FileChannel file,
      List<Entry> entries,
      long[] positions,
      int from,
      List<@Nullable PackedMessage> messages)
      throws IOException {
    long start = positions[from];
    if (start < 0) {
      messages.add(null);
      return from + 1;
    }
    long end = start + recordBytes(entries.get(from));
    if (end - start > SPAN_BYTES_MAX && end > file.size()) {
      // Its size cannot be trusted with the heap.
      damage.report(
          segment.file(Segment.RECORDS),
          "the message at byte " + start + " is longer than the file, and is not delivered");
      messages.add(null);
      return from + 1;
    }
    int to = from + 1;
    while (to < entries.size()
        && positions[to] >= end
        && positions[to] - end <= GAP_BYTES_MAX
        && positions[to] + recordBytes(entries.get(to)) - start <= SPAN_BYTES_MAX) {
      end = positions[to] + recordBytes(entries.get(to));
      to++;
    }
    ByteBuffer span = ByteBuffer.allocate(Math.toIntExact(end - start));
    // What lies past the end of a file that was cut short stays zero, and fails its check.
    FileIo.read(file, start, span);
    for (int i = from; i < to; i++) {
      messages.add(
          decode(segment, entries.get(i), span.array(), (int) (positions[i] - start), start));
    }
    return to;
  }

  private @Nullable PackedMessage decode(
      Segment segment, Entry entry, byte[] span, int at, long spanStart) {
    RecordHeader header = RecordHeader.read(span, at, segment.number);
    int from = at + RecordHeader.BYTES;
    if (header != null
        && header.offset() == Segment.offsetOf(entry.location)
        && header.checksum() == RecordHeader.checksum(span, from, entry.messageBytes)) {
      return new PackedMessage(Arrays.copyOfRange(span, from, from + entry.messageBytes));
    }
    damage.report(
        segment.file(Segment.RECORDS),
        "the message at byte " + (spanStart + at) + " fails its checksum, and is not delivered");
    return null;
  }

  private static long recordBytes(Entry entry) {
    return RecordHeader.BYTES + (long) entry.messageBytes;
  }
}
