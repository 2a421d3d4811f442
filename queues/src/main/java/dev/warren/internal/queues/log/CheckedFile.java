package dev.warren.internal.queues.log;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A small file that is read whole: the {@link FileHeader}, content, and a checksum of that. */
final class CheckedFile {
  private CheckedFile() {}

  static byte[] wrap(ByteBuffer content) {
    int length = content.remaining();
    ByteBuffer file =
        ByteBuffer.allocate(FileHeader.BYTES + length + Integer.BYTES)
            .put(FileHeader.bytes())
            .put(content);
    return file.putInt(RecordHeader.checksum(file.array(), FileHeader.BYTES, length)).array();
  }

  /** The content, or null if the file is missing, or damaged and now deleted. */
  static @Nullable ByteBuffer read(Path file, Damage damage) throws IOException {
    if (!Files.exists(file)) {
      return null;
    }
    byte[] bytes = Files.readAllBytes(file);
    int length = bytes.length - FileHeader.BYTES - Integer.BYTES;
    if (length >= 0
        && FileHeader.isSound(bytes, file)
        && RecordHeader.checksum(bytes, FileHeader.BYTES, length)
            == ByteBuffer.wrap(bytes).getInt(FileHeader.BYTES + length)) {
      return ByteBuffer.wrap(bytes, FileHeader.BYTES, length);
    }
    damage.report(file, "it fails its checksum and is passed over, which loses no message");
    Files.delete(file);
    return null;
  }
}
