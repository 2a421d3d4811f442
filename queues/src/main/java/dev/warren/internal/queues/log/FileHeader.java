package dev.warren.internal.queues.log;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** The start of each of the log's files: a mark, the format's version, and a checksum of both. */
final class FileHeader {
  static final int BYTES = 12;

  private static final int MARK = 0x574D4C47;
  private static final int VERSION = 2;

  private FileHeader() {}

  static byte[] bytes() {
    ByteBuffer header = ByteBuffer.allocate(BYTES).putInt(MARK).putInt(VERSION);
    return header.putInt(checksum(header.array())).array();
  }

  /** Whether the bytes begin with a sound header. One of another version is refused. */
  static boolean isSound(byte[] start, Path file) {
    ByteBuffer header = ByteBuffer.wrap(start);
    if (start.length < BYTES || header.getInt(0) != MARK || header.getInt(8) != checksum(start)) {
      return false;
    }
    if (header.getInt(4) != VERSION) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED,
          "%s has version %d of the message log's format, and this release reads %d; run the release that wrote it"
              .formatted(file, header.getInt(4), VERSION));
    }
    return true;
  }

  static boolean isSound(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return isSound(in.readNBytes(BYTES), file);
    }
  }

  /** The same in every version, or a file of another would pass for a damaged one. */
  static int checksum(byte[] start) {
    var checksum = new CRC32C();
    checksum.update(start, 0, BYTES - Integer.BYTES);
    return (int) checksum.getValue();
  }
}
