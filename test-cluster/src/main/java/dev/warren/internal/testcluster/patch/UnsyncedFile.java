package dev.warren.internal.testcluster.patch;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * What a file held at its last sync, so that a power cut can take back what came after. It is
 * loaded as {@link FaultyDisk} is.
 */
final class UnsyncedFile {
  private static final int SECTOR_BYTES = 512;

  private final Path path;
  private final @Nullable Object identity;
  private final NavigableMap<Long, byte[]> overwritten = new TreeMap<>();
  private long syncedSize = Long.MAX_VALUE;
  private long from = Long.MAX_VALUE;
  private long to;

  UnsyncedFile(Path path) {
    this.path = path;
    identity = identityOf(path);
  }

  private static @Nullable Object identityOf(Path path) {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
    } catch (IOException gone) {
      return null;
    }
  }

  /** False once it has been deleted, renamed or replaced. */
  boolean isInPlace() {
    return identity != null && Objects.equals(identity, identityOf(path));
  }

  void beforeWrite(long size, long position, long length) throws IOException {
    syncedSize = Math.min(syncedSize, size);
    from = Math.min(from, position);
    to = Math.max(to, position + length);
    long end = Math.min(position + length, syncedSize);
    if (position >= end || !isInPlace()) {
      return;
    }
    try (var file = new RandomAccessFile(path.toFile(), "r")) {
      for (long sector = sectorOf(position); sector < end; sector += SECTOR_BYTES) {
        if (!overwritten.containsKey(sector)) {
          byte[] bytes = new byte[(int) Math.min(SECTOR_BYTES, syncedSize - sector)];
          file.seek(sector);
          file.readFully(bytes);
          overwritten.put(sector, bytes);
        }
      }
    }
  }

  /** Takes back all of it, or all from some sector on. */
  void lose() throws IOException {
    if (from >= to || !isInPlace()) {
      return;
    }
    var random = ThreadLocalRandom.current();
    long kept = sectorOf(random.nextBoolean() ? from : random.nextLong(from, to));
    try (var file = new RandomAccessFile(path.toFile(), "rw")) {
      for (Map.Entry<Long, byte[]> sector : overwritten.tailMap(kept).entrySet()) {
        if (sector.getKey() < file.length()) {
          file.seek(sector.getKey());
          file.write(sector.getValue());
        }
      }
      file.setLength(Math.min(file.length(), Math.max(syncedSize, kept)));
    }
  }

  private static long sectorOf(long position) {
    return position - position % SECTOR_BYTES;
  }
}
