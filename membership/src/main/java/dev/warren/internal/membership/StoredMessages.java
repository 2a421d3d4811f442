package dev.warren.internal.membership;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says which cluster a node's messages belong to. Any other cluster would delete them, since it
 * knows none of their queues. The mark lies among the messages, so that it outlasts a healing, and
 * is the name of an empty file, so that it has no byte to damage.
 */
final class StoredMessages {
  private static final String MARK = "cluster-";

  private final DataFolder folder;
  private final long countAtStart;
  private Runnable onGivenUp = () -> {};

  StoredMessages(DataFolder folder, long countAtStart) {
    this.folder = folder;
    this.countAtStart = countAtStart;
  }

  /** For a node that is in no cluster. Null if it has none, or they have been given up. */
  synchronized @Nullable String owner() {
    try {
      List<Path> marks = countAtStart == 0 ? List.of() : marks();
      return marks.isEmpty()
          ? null
          : marks.get(0).getFileName().toString().substring(MARK.length());
    } catch (IOException e) {
      throw DataFolder.cannotUse(folder.root(), e);
    }
  }

  boolean wouldBeDeletedBy(String clusterId) {
    String owner = owner();
    return owner != null && !owner.equals(clusterId);
  }

  String describe() {
    return "its %d stored messages, which belong to cluster %s".formatted(countAtStart, owner());
  }

  /** Renames the mark, so that no crash leaves the messages without one. */
  synchronized void assignTo(String clusterId) {
    Path wanted = folder.messagesFolder().resolve(MARK + clusterId);
    try {
      List<Path> present = marks();
      if (present.isEmpty()) {
        DurableFiles.createFolders(folder.messagesFolder());
        Files.createFile(wanted);
        DurableFiles.sync(folder.messagesFolder());
      }
      for (Path mark : present) {
        if (!mark.equals(wanted)) {
          // Or this cluster would take the log for a whole copy of its queues, and an empty one.
          onGivenUp.run();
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
