package dev.warren.internal.testcluster.patch;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Carries out each {@link DiskFault}, in a node's own JVM, where the JDK's file channels call it.
 * It is loaded from the boot class path, so it is one class and uses only the JDK.
 */
public final class FaultyDisk {
  /** The environment variable that names the node's data folder. */
  public static final String DATA_FOLDER = "WARREN_TEST_DATA_FOLDER";

  static final String FULL = ".full";
  static final String MESSAGE_SYNCS = ".message-syncs-fail";
  static final String METADATA_SYNCS = ".metadata-syncs-fail";

  private static final int BLOCK_BYTES = 4096;
  private static final @Nullable String FOLDER = System.getenv(DATA_FOLDER);

  /** Where each channel has begun to append since its last sync. */
  private static final Map<FileChannel, Long> UNSYNCED_FROM =
      Collections.synchronizedMap(new WeakHashMap<>());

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
    if (!isFull(path)) {
      return;
    }
    long end = (file.size() + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
    long wanted = 0;
    for (ByteBuffer each : bytes) {
      wanted += each.remaining();
    }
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
    Long unsyncedFrom = UNSYNCED_FROM.remove(file);
    if (has(path.startsWith(FOLDER + "/messages") ? MESSAGE_SYNCS : METADATA_SYNCS)) {
      if (unsyncedFrom != null) {
        long position = file.position();
        file.truncate(unsyncedFrom).position(position);
      }
      throw new IOException("Input/output error");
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
