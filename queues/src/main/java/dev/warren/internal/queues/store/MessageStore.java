package dev.warren.internal.queues.store;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where a node's queues keep their messages. Any thread may call it, and no call blocks. Callbacks
 * come on the store's threads, which they must not block, and never come if the store fails.
 */
public interface MessageStore {
  /**
   * Stores the entry with its message, and sets its location. Queues that are given the same
   * message object share one copy; no queue may append the same object twice.
   *
   * @param durable whether it is to be there after a restart
   */
  void append(long queueId, Entry entry, PackedMessage message, boolean durable);

  /** Calls back once everything appended so far would survive a loss of power. */
  void whenSynced(Runnable callback);

  /** Calls back once everything appended so far has left the heap. */
  void whenWritten(Runnable callback);

  /** Gives each entry's message, or null where it is damaged or has been released. */
  void read(List<Entry> entries, Consumer<List<@Nullable PackedMessage>> callback);

  /** Forgets a stored entry. After a crash, the last few may be back. */
  void release(long queueId, Entry entry);

  /** Takes the entries over, and calls back once they and all released before are gone for good. */
  void releaseAll(long queueId, PackedEntries entries, Runnable callback);
}
