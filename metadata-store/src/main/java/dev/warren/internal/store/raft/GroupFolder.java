package dev.warren.internal.store.raft;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** The folder that Ratis keeps for one group, and the repairs that it needs after a crash. */
public record GroupFolder(Path root) {
  private static final String SNAPSHOTS = "sm";

  public static GroupFolder of(Path storeFolder, UUID clusterId) {
    return new GroupFolder(storeFolder.resolve(clusterId.toString()));
  }

  Path log() {
    return root.resolve("current");
  }

  Path snapshots() {
    return root.resolve(SNAPSHOTS);
  }

  Path incoming() {
    return root.resolve("tmp");
  }

  /** Ratis would take a folder without its term and vote for a new one, and format it. */
  public boolean exists() {
    return Files.exists(log().resolve("raft-meta"));
  }

  /** Undoes what a kill in the middle of a write leaves. Refuses any other damage. */
  void recover() throws IOException {
    // Installing a snapshot moves the old folder aside, and then the new one in.
    for (Path entry : DurableFiles.list(root)) {
      if (entry.getFileName().toString().startsWith(SNAPSHOTS + ".tmp")) {
        if (Files.exists(snapshots())) {
          DurableFiles.deleteTree(entry);
        } else {
          DurableFiles.move(entry, snapshots());
        }
      }
    }
    DurableFiles.deleteTree(incoming());
    LogSegments.check(log(), Snapshots.newestIndexIn(snapshots()));
  }
}
