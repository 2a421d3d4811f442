package dev.warren.internal.queues.log;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The note that an orderly stop leaves: by queue, the last entry that was ever handed out. */
final class CleanStop {
  private static final String NAME = "clean-stop";

  private CleanStop() {}

  static void write(Path folder, Map<Long, Long> deliveredUpTo) throws IOException {
    ByteBuffer rows = ByteBuffer.allocate(deliveredUpTo.size() * 2 * Long.BYTES);
    deliveredUpTo.forEach((queueId, sequence) -> rows.putLong(queueId).putLong(sequence));
    DurableFiles.replace(folder.resolve(NAME), out -> out.write(CheckedFile.wrap(rows.flip())));
  }

  /** Reads and deletes the note. Null after a crash. */
  static @Nullable Map<Long, Long> take(Path folder, Damage damage) throws IOException {
    ByteBuffer rows = CheckedFile.read(folder.resolve(NAME), damage);
    if (Files.deleteIfExists(folder.resolve(NAME))) {
      DurableFiles.sync(folder);
    }
    if (rows == null) {
      return null;
    }
    Map<Long, Long> deliveredUpTo = new HashMap<>();
    while (rows.remaining() >= 2 * Long.BYTES) {
      deliveredUpTo.put(rows.getLong(), rows.getLong());
    }
    return deliveredUpTo;
  }
}
