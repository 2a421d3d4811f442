package dev.warren.internal.queues.log;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One file of records, and the two beside it. No segment depends on another, so each can be deleted
 * or compacted alone. The counts are guarded by the log's lock. The segment's own monitor keeps a
 * read apart from the swap or deletion of its file.
 */
final class Segment {
  static final String RECORDS = ".log";
  static final String RELEASES = ".released";
  static final String INDEX = ".index";

  final int number;

  /** Whether an earlier run wrote it, so that only its durable records count. */
  final boolean recovered;

  private final Path folder;

  long liveEntries;

  // A message that several queues share counts once for each.
  long liveBytes;
  long totalBytes;

  /** Released entries that are not in the file yet. */
  @Nullable Releases pendingReleases;

  /** Whether the writer is done with it. */
  boolean sealed;

  // Owned by the keeper.
  boolean needsIndex = true;

  private @Nullable Relocation relocation;
  private boolean deleted;

  Segment(Path folder, int number, boolean recovered) {
    this.folder = folder;
    this.number = number;
    this.recovered = recovered;
    this.sealed = recovered;
  }

  static long location(int segment, int offset) {
    return ((long) segment << Integer.SIZE) | offset;
  }

  static int numberOf(long location) {
    return (int) (location >> Integer.SIZE);
  }

  static int offsetOf(long location) {
    return (int) location;
  }

  Path file(String suffix) {
    return folder.resolve(String.format(Locale.ROOT, "%010d%s", number, suffix));
  }

  void count(int messageBytes) {
    liveEntries++;
    liveBytes += RecordHeader.BYTES + messageBytes;
    totalBytes += RecordHeader.BYTES + messageBytes;
  }

  /** Where the record is in the file now, or -1 if it is no longer there. */
  synchronized long positionOf(int offset) {
    return deleted ? -1 : relocation == null ? offset : relocation.positionOf(offset);
  }

  synchronized void relocate(@Nullable Relocation moved) {
    relocation = moved;
  }

  /** The records go first and for good: without their releases they would come back to life. */
  void delete() throws IOException {
    synchronized (this) {
      deleted = true;
      Files.deleteIfExists(file(RECORDS));
    }
    DurableFiles.sync(folder);
    Files.deleteIfExists(file(RELEASES));
    Files.deleteIfExists(file(INDEX));
  }
}
