package dev.warren.internal.testcluster.patch;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Carries out each {@link DiskFault}, in a node's own JVM, where the JDK's file channels call it.
 * It is loaded from the boot class path, so it uses only the JDK.
 */
public final class FaultyDisk {
  /** The environment variable that names the node's data folder. */
  public static final String DATA_FOLDER = "WARREN_TEST_DATA_FOLDER";

  static final String FULL = ".full";
  static final String MESSAGE_SYNCS = ".message-syncs-fail";
  static final String METADATA_SYNCS = ".metadata-syncs-fail";
  static final String POWER_CUT = ".power-cut";

  private static final int BLOCK_BYTES = 4096;
  private static final int KILLED_EXIT_CODE = 137;

  /** For the writes and the answers that were already under way. */
  private static final long FADING_NANOS = 100_000_000;

  private static final @Nullable String FOLDER = System.getenv(DATA_FOLDER);

  /** Where each channel has begun to append since its last sync. */
  private static final Map<FileChannel, Long> UNSYNCED_FROM =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** By path, since any channel to a file syncs all of it. */
  private static final Map<String, UnsyncedFile> UNSYNCED = new HashMap<>();

  private FaultyDisk() {}

  public static void beforeAppend(FileChannel file, @Nullable String path, ByteBuffer... bytes)
      throws IOException {
    if (isData(path)) {
      long position = file.position();
      UNSYNCED_FROM.putIfAbsent(file, position);
      beforeWrite(file, path, position, bytes);
    }
  }

  /** A full disk takes what fits into the file's last block, and so tears the write. */
  public static void beforeWrite(
      FileChannel file, @Nullable String path, long position, ByteBuffer... bytes)
      throws IOException {
    if (path == null || !isData(path)) {
      return;
    }
    long wanted = 0;
    for (ByteBuffer each : bytes) {
      wanted += each.remaining();
    }
    noteWrite(path, file.size(), position, wanted);
    if (!has(FULL)) {
      return;
    }
    long end = (file.size() + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
    if (wanted > 0 && position + wanted > end) {
      if (position < end) {
        int room = (int) Math.min(end - position, bytes[0].remaining());
        file.write(bytes[0].slice(bytes[0].position(), room), position);
      }
      throw new IOException("No space left on device");
    }
  }

  /** Linux may drop the pages that it failed to write, and lets the next sync succeed. */
  public static void beforeSync(FileChannel file, @Nullable String path) throws IOException {
    if (path == null || !isData(path)) {
      return;
    }
    noteSync(path);
    Long unsyncedFrom = UNSYNCED_FROM.remove(file);
    if (has(path.startsWith(FOLDER + "/messages") ? MESSAGE_SYNCS : METADATA_SYNCS)) {
      if (unsyncedFrom != null) {
        long position = file.position();
        file.truncate(unsyncedFrom).position(position);
      }
      throw new IOException("Input/output error");
    }
  }

  private static synchronized void noteWrite(String path, long size, long position, long length)
      throws IOException {
    endIfPowerIsCut();
    UnsyncedFile file = UNSYNCED.get(path);
    if (file == null || size == 0 || !file.isInPlace()) {
      file = new UnsyncedFile(Path.of(path));
      UNSYNCED.put(path, file);
    }
    file.beforeWrite(size, position, length);
  }

  private static synchronized void noteSync(String path) throws IOException {
    endIfPowerIsCut();
    UNSYNCED.remove(path);
  }

  /** The lock keeps every other thread from writing or syncing meanwhile. */
  private static void endIfPowerIsCut() throws IOException {
    if (has(POWER_CUT)) {
      try {
        LockSupport.parkNanos(FADING_NANOS);
        for (UnsyncedFile file : UNSYNCED.values()) {
          file.lose();
        }
      } finally {
        Runtime.getRuntime().halt(KILLED_EXIT_CODE);
      }
    }
  }

  public static boolean isFull(@Nullable String path) {
    return isData(path) && has(FULL);
  }

  private static boolean isData(@Nullable String path) {
    return path != null && FOLDER != null && path.startsWith(FOLDER);
  }

  private static boolean has(String marker) {
    return new File(FOLDER + marker).exists();
  }
}
