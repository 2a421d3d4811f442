package dev.warren.internal.queues.log;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;

/**
 * Entries of one segment that have left their queues. In the file each is the message's offset (4),
 * the queue (8) and a checksum (4). One that is lost only has its message delivered again.
 */
final class Releases {
  private static final int CHECKED_BYTES = 12;
  private static final int BYTES = 16;

  private ByteBuffer pending = ByteBuffer.allocate(16 * BYTES);

  /** One queue's claim on one stored message. */
  record Claim(int offset, long queueId) {
    static Claim of(RecordHeader header) {
      return new Claim(header.holder(), header.queueId());
    }
  }

  void add(int offset, long queueId) {
    if (!pending.hasRemaining()) {
      pending = ByteBuffer.allocate(2 * pending.capacity()).put(pending.flip());
    }
    pending.putInt(offset).putLong(queueId).putInt(0);
  }

  private void finish(Segment segment) {
    pending.flip();
    for (int at = 0; at < pending.limit(); at += BYTES) {
      pending.putInt(at + CHECKED_BYTES, checksum(pending.array(), at, segment));
    }
  }

  void replace(Segment segment) throws IOException {
    finish(segment);
    DurableFiles.replace(
        segment.file(Segment.RELEASES),
        out -> {
          out.write(FileHeader.bytes());
          out.write(pending.array(), 0, pending.limit());
        });
  }

  void appendTo(Segment segment) throws IOException {
    finish(segment);
    try (FileChannel file =
        FileChannel.open(
            segment.file(Segment.RELEASES), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      long size = file.size();
      if (size < FileHeader.BYTES) {
        FileIo.write(file, ByteBuffer.wrap(FileHeader.bytes()));
      } else {
        // Over the part of a release that a crash may have left.
        file.position(size - (size - FileHeader.BYTES) % BYTES);
      }
      FileIo.write(file, pending);
    }
  }

  static Set<Claim> read(Segment segment, Damage damage) throws IOException {
    Path file = segment.file(Segment.RELEASES);
    Set<Claim> released = new HashSet<>();
    byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length >= FileHeader.BYTES && !FileHeader.isSound(bytes, file)) {
      damage.report(file, "its header is unreadable; each acknowledgement is checked by itself");
    }
    int unreadable = 0;
    for (int at = FileHeader.BYTES; at + BYTES <= bytes.length; at += BYTES) {
      if (checksum(bytes, at, segment) == in.getInt(at + CHECKED_BYTES)) {
        released.add(new Claim(in.getInt(at), in.getLong(at + Integer.BYTES)));
      } else {
        unreadable++;
      }
    }
    if (unreadable > 0) {
      damage.report(
          file, unreadable + " acknowledgements are unreadable, so their messages may come again");
    }
    return released;
  }

  private static int checksum(byte[] bytes, int at, Segment segment) {
    return RecordHeader.checksum(bytes, at, CHECKED_BYTES) ^ segment.number;
  }
}
