package dev.warren.internal.testcluster.patch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * What can be wrong with the disk of a node that runs with {@link Patches}. Each is a file beside
 * the data folder, so it outlasts a restart.
 */
public enum DiskFault {
  /** No file grows by another block, and no space is reported free. */
  FULL(FaultyDisk.FULL),
  /** Syncs in the message log fail, and lose what they should have saved. */
  MESSAGE_SYNCS(FaultyDisk.MESSAGE_SYNCS),
  /** The same for all other files. */
  METADATA_SYNCS(FaultyDisk.METADATA_SYNCS),
  /** The process ends at its next write or sync, and its files lose what it had not synced. */
  POWER_CUT(FaultyDisk.POWER_CUT);

  private final String marker;

  DiskFault(String marker) {
    this.marker = marker;
  }

  public void begin(Path dataFolder) {
    try {
      Files.write(Path.of(dataFolder + marker), new byte[0]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void end(Path dataFolder) {
    try {
      Files.deleteIfExists(Path.of(dataFolder + marker));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
