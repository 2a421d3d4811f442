package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.store.raft.LogSegmentAccess;
import dev.warren.internal.store.state.DamagedFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * A damaged segment of the metadata log is refused by name. Only the one that is being written may
 * lose its end instead, and then no entry that is still whole.
 */
public final class MetadataSegments {
  private static final Path FOLDER = Inputs.scratchFolder();
  private static final String OPEN = "log_inprogress_0";
  private static final byte[] SOUND = Inputs.sample("data/.*/log_0-\\d+");
  private static final List<ByteBuffer> ENTRIES = soundEntries();

  private MetadataSegments() {}

  private static List<ByteBuffer> soundEntries() {
    try {
      return recover(OPEN, SOUND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<ByteBuffer> recover(String name, byte[] bytes) throws IOException {
    DurableFiles.deleteTree(FOLDER);
    Files.write(Files.createDirectory(FOLDER).resolve(name), bytes);
    return LogSegmentAccess.recover(FOLDER);
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    boolean open = data.consumeBoolean();
    int entries = data.consumeInt(1, 12);
    byte[] bytes = Arrays.copyOf(SOUND, endOf(ENTRIES.get(entries - 1)));
    if (data.consumeBoolean()) {
      bytes = Arrays.copyOf(bytes, data.consumeInt(0, bytes.length));
    }
    if (data.consumeBoolean()) {
      bytes = Inputs.damaged(data, bytes);
    }
    bytes = Arrays.copyOf(bytes, bytes.length + data.consumeInt(0, 2) * 600);
    String name = open ? OPEN : "log_0-" + (entries - 1);
    List<ByteBuffer> kept;
    try {
      kept = recover(name, bytes);
    } catch (DamagedFileException refusal) {
      if (!String.valueOf(refusal.getMessage()).contains(name)) {
        throw refusal;
      }
      return;
    }
    if (!kept.equals(ENTRIES.subList(0, kept.size()))) {
      throw new AssertionError("an entry was changed");
    }
    for (int lost = kept.size(); lost < entries; lost++) {
      int start = lost == 0 ? 0 : endOf(ENTRIES.get(lost - 1));
      if (!open || Inputs.isIntact(bytes, SOUND, start, endOf(ENTRIES.get(lost)))) {
        throw new AssertionError("entry " + lost + " was dropped from " + name);
      }
    }
  }

  /** Its checksum follows it. */
  private static int endOf(ByteBuffer entry) {
    return entry.limit() + Integer.BYTES;
  }
}
