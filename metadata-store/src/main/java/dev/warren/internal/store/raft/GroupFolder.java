package dev.warren.internal.store.raft;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.store.state.SnapshotFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** The folder that Ratis keeps for one group, and the repairs that it needs after a crash. */
public record GroupFolder(Path root) {
  private static final String SNAPSHOTS = "sm";

  /**
   * Each incarnation has a folder of its own, so none can take another's vote or log for its own.
   */
  public static GroupFolder of(Path storeFolder, NodeId node, UUID clusterId) {
    return new GroupFolder(storeFolder.resolve(node.incarnation()).resolve(clusterId.toString()));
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
    DurableFiles.createFolders(root);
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
    var newest = Snapshots.newestIn(snapshots());
    if (newest != null) {
      SnapshotFile.verify(newest.getFile().getPath());
    }
    LogSegments.check(log(), newest == null ? -1 : newest.getIndex());
    RatisNotes.check(log());
  }
}
