package dev.warren.internal.store.raft;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.util.AtomicFileOutputStream;

/**
 * Notices when Ratis has failed to write a new term. It says nothing of that: a follower goes on in
 * the term, and a candidate never stands again.
 */
final class TermWatch {
  /** Five seconds, counted as {@link LogStall} does. */
  private static final int FAILED_CHECKS = 100;

  private final RatisNotes notes;
  private final CompletableFuture<Void> failure;
  private int unwrittenChecks;

  TermWatch(RatisNotes notes, CompletableFuture<Void> failure) {
    this.notes = notes;
    this.failure = failure;
  }

  /**
   * Before an answer to a peer, on any thread. After a restart, the leader of an earlier term could
   * otherwise replace entries that this node had acknowledged.
   */
  void require(RaftServer.Division group) throws IOException {
    if (isUnwritten(group)) {
      // Ratis holds this lock while it writes the term of another node.
      synchronized (group) {
        if (isUnwritten(group)) {
          throw new IOException("the term is not in " + notes.ballotFile() + " yet");
        }
      }
    }
  }

  /**
   * Stops the node if the write has failed, and is not just slow. One thread calls it every 50 ms.
   */
  void check(RaftServer.Division group) {
    try {
      unwrittenChecks = isUnwritten(group) && !isBeingWritten() ? unwrittenChecks + 1 : 0;
    } catch (IOException e) {
      unwrittenChecks++;
    }
    if (unwrittenChecks == FAILED_CHECKS) {
      failure.completeExceptionally(
          new WarrenException(
              ErrorCode.INTERNAL, "cannot write " + notes.ballotFile() + "; is its disk full?"));
    }
  }

  private boolean isUnwritten(RaftServer.Division group) throws IOException {
    return notes.lacksTerm(group.getInfo().getCurrentTerm());
  }

  private boolean isBeingWritten() {
    Path draft = AtomicFileOutputStream.getTemporaryFile(notes.ballotFile().toFile()).toPath();
    return Files.isRegularFile(draft);
  }
}
