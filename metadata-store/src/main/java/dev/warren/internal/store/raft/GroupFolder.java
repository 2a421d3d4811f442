package dev.warren.internal.store.raft;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.link.NodeId;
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

  Path ballot() {
    return log().resolve("raft-meta");
  }

  Path snapshots() {
    return root.resolve(SNAPSHOTS);
  }

  Path incoming() {
    return root.resolve("tmp");
  }

  /** Ratis would take a folder without its term and vote for a new one, and format it. */
  public boolean exists() {
    return Files.exists(ballot());
  }

  /** Undoes what a kill in the middle of a write leaves. Refuses damage that it cannot mend. */
  void recover(RatisNotes notes) throws IOException {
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
    long snapshotIndex = Snapshots.check(snapshots());
    long lastInLog = LogSegments.check(log(), snapshotIndex);
    notes.recover(Math.max(snapshotIndex, lastInLog));
    // A kill just after a snapshot was installed leaves an old log, to which Ratis could never
    // append.
    if (lastInLog < snapshotIndex) {
      for (LogSegments.Segment segment : LogSegments.list(log())) {
        Files.delete(segment.file());
      }
    }
  }
}
