package dev.warren.internal.queues.log;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.DurableFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a segment's record headers, which spares a start from reading the messages. It names
 * the segment's length, and is passed over if it is missing, stale or damaged.
 */
final class SegmentIndex {
  private static final int ROW_BYTES = Integer.BYTES + RecordHeader.BYTES;

  /** Short messages are read as fast as their index would be. */
  private static final int WORTHWHILE_RATIO = 4;

  private SegmentIndex() {}

  static void write(Segment segment, Damage damage) throws IOException {
    var rows = new ByteArrayOutputStream();
    ByteBuffer row = ByteBuffer.allocate(ROW_BYTES);
    long size = Files.size(segment.file(Segment.RECORDS));
    rows.write(ByteBuffer.allocate(Long.BYTES).putLong(size).array());
    SegmentScan.run(
        segment,
        false,
        damage,
        (header, position) -> {
          header.writeTo(row.clear().putInt(Math.toIntExact(position)), segment.number);
          rows.write(row.array());
        });
    if ((long) rows.size() * WORTHWHILE_RATIO < size) {
      DurableFiles.replace(
          segment.file(Segment.INDEX),
          out -> out.write(CheckedFile.wrap(ByteBuffer.wrap(rows.toByteArray()))));
    }
  }

  /** Returns false, having visited nothing, if there is no usable index. */
  static boolean read(Segment segment, Damage damage, SegmentScan.Visitor visitor)
      throws IOException {
    ByteBuffer rows = CheckedFile.read(segment.file(Segment.INDEX), damage);
    if (rows == null
        || rows.remaining() % ROW_BYTES != Long.BYTES
        || rows.getLong() != Files.size(segment.file(Segment.RECORDS))
        || (rows.hasRemaining() && headerAt(rows, rows.position(), segment) == null)) {
      return false;
    }
    for (int at = rows.position(); at < rows.limit(); at += ROW_BYTES) {
      visitor.onRecord(requireNonNull(headerAt(rows, at, segment)), rows.getInt(at));
    }
    return true;
  }

  private static @Nullable RecordHeader headerAt(ByteBuffer rows, int at, Segment segment) {
    return RecordHeader.read(rows.array(), rows.arrayOffset() + at + Integer.BYTES, segment.number);
  }
}
