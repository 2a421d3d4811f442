package dev.warren.internal.queues.log;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Whole reads and writes, in pieces: the JDK copies each through a native buffer of its size. */
final class FileIo {
  private static final int PIECE_BYTES = 1 << 20;

  private FileIo() {}

  static void write(FileChannel file, ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      int written = file.write(piece(bytes));
      bytes.position(bytes.position() + written);
    }
  }

  /** Returns false if the file ends first. */
  static boolean read(FileChannel file, long position, ByteBuffer into) throws IOException {
    for (long at = position; into.hasRemaining(); ) {
      int read = file.read(piece(into), at);
      if (read < 0) {
        return false;
      }
      into.position(into.position() + read);
      at += read;
    }
    return true;
  }

  private static ByteBuffer piece(ByteBuffer bytes) {
    return bytes.slice(bytes.position(), Math.min(bytes.remaining(), PIECE_BYTES));
  }
}
