package dev.warren.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over the changes that this node has applied. It buffers nothing: the reader sets the
 * pace.
 */
public interface Watch extends AutoCloseable {
  /** The changes of one log entry. */
  record Entry(long index, List<Change> changes) {}

  /**
   * The next entry, or null if there is none yet.
   *
   * @throws WarrenException with {@code HISTORY_GONE} if the reader has fallen behind what is kept,
   *     or {@code UNAVAILABLE} if the store has stopped
   */
  @Nullable Entry poll();

  @Override
  void close();
}
