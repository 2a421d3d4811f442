package dev.warren.internal.queues.log;

import dev.warren.internal.queues.store.Entry;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The start of a record in a segment. Its checksum is salted with the segment's number.
 *
 * @param offset where the record was first written, which names it even after compaction
 * @param holder the offset of the record that has the message; its own if the message follows
 * @param checksum of the message, if it follows
 */
record RecordHeader(
    int offset,
    int holder,
    boolean durable,
    int priority,
    long queueId,
    long sequence,
    long expiresAtMillis,
    int messageBytes,
    int bodyBytes,
    int checksum) {
  static final int BYTES = 50;

  private static final int CHECKED_BYTES = BYTES - Integer.BYTES;

  boolean holdsMessage() {
    return holder == offset;
  }

  long recordBytes() {
    return BYTES + (holdsMessage() ? (long) messageBytes : 0);
  }

  Entry toEntry(int segment) {
    var entry = new Entry(sequence, expiresAtMillis, priority, messageBytes, bodyBytes);
    entry.location = Segment.location(segment, holder);
    return entry;
  }

  RecordHeader withChecksumOf(byte[] message) {
    return new RecordHeader(
        offset,
        holder,
        durable,
        priority,
        queueId,
        sequence,
        expiresAtMillis,
        messageBytes,
        bodyBytes,
        checksum(message, 0, message.length));
  }

  /** Writes {@link #BYTES} at the buffer's position. It must have an array. */
  void writeTo(ByteBuffer out, int segment) {
    int start = out.arrayOffset() + out.position();
    out.putInt(offset)
        .putInt(holder)
        .put((byte) (durable ? 1 : 0))
        .put((byte) priority)
        .putLong(queueId)
        .putLong(sequence)
        .putLong(expiresAtMillis)
        .putInt(messageBytes)
        .putInt(bodyBytes)
        .putInt(checksum)
        .putInt(checksum(out.array(), start, CHECKED_BYTES) ^ segment);
  }

  /** Null if the bytes are not a header of that segment. */
  static @Nullable RecordHeader read(byte[] bytes, int start, int segment) {
    ByteBuffer in = ByteBuffer.wrap(bytes, start, BYTES);
    if ((checksum(bytes, start, CHECKED_BYTES) ^ segment) != in.getInt(start + CHECKED_BYTES)) {
      return null;
    }
    var header =
        new RecordHeader(
            in.getInt(),
            in.getInt(),
            in.get() != 0,
            Byte.toUnsignedInt(in.get()),
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.getInt(),
            in.getInt(),
            in.getInt());
    boolean plausible =
        header.holder >= FileHeader.BYTES
            && header.holder <= header.offset
            && header.bodyBytes >= 0
            && header.bodyBytes < header.messageBytes;
    return plausible ? header : null;
  }

  static int checksum(byte[] bytes, int start, int length) {
    var checksum = new CRC32();
    checksum.update(bytes, start, length);
    return (int) checksum.getValue();
  }
}
