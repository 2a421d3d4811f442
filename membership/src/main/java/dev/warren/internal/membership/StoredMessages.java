package dev.warren.internal.membership;

import static java.util.Objects.requireNonNullElse;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says which member of which cluster a node's messages belong to. Any other would delete them,
 * since it has none of their queues. The mark lies among the messages, so that it outlasts a
 * healing, and is the name of an empty file, so that it has no byte to damage.
 */
final class StoredMessages {
  private static final String MARK = "cluster-";
  private static final String SEPARATOR = "~";

  private final DataFolder folder;
  private final long countAtStart;
  private Runnable onGivenUp = () -> {};

  StoredMessages(DataFolder folder, long countAtStart) {
    this.folder = folder;
    this.countAtStart = countAtStart;
  }

  /** For a node that is in no cluster. False if it has none, or they have been given up. */
  boolean areGuarded() {
    return owner() != null;
  }

  boolean wouldBeDeletedBy(String clusterId) {
    String owner = owner();
    return owner != null && !owner.equals(selfIn(clusterId));
  }

  String describe() {
    String owner = requireNonNullElse(owner(), "");
    return "its %d stored messages, which belong to cluster %s"
        .formatted(countAtStart, owner.replace(SEPARATOR, ", node "));
  }

  private synchronized @Nullable String owner() {
    try {
      List<Path> marks = countAtStart == 0 ? List.of() : marks();
      return marks.isEmpty()
          ? null
          : marks.get(0).getFileName().toString().substring(MARK.length());
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
  }

  private String selfIn(String clusterId) {
    return clusterId + SEPARATOR + folder.id().name();
  }

  /** Renames the mark, so that no crash leaves the messages without one. */
  synchronized void assignTo(String clusterId) {
    Path wanted = folder.messagesFolder().resolve(MARK + selfIn(clusterId));
    try {
      List<Path> present = marks();
      if (!present.equals(List.of(wanted))) {
        // Or the cluster would take the log for a whole copy of this member's queues.
        onGivenUp.run();
      }
      if (present.isEmpty()) {
        DurableFiles.createFolders(folder.messagesFolder());
        Files.createFile(wanted);
        DurableFiles.sync(folder.messagesFolder());
      }
      for (Path mark : present) {
        if (!mark.equals(wanted)) {
          DurableFiles.move(mark, wanted);
        }
      }
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
  }

  synchronized void onGivenUp(Runnable action) {
    onGivenUp = action;
  }

  synchronized void giveUp() {
    onGivenUp.run();
    try {
      for (Path mark : marks()) {
        Files.delete(mark);
        DurableFiles.sync(folder.messagesFolder());
      }
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
  }

  private List<Path> marks() throws IOException {
    return DurableFiles.list(folder.messagesFolder()).stream()
        .filter(file -> file.getFileName().toString().startsWith(MARK))
        .toList();
  }
}
