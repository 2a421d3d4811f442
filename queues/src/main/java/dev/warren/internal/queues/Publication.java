package dev.warren.internal.queues;

import dev.warren.internal.queues.store.PackedMessage;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * Messages for one queue.
 *
 * @param awaitsSync whether the answer promises that the persistent ones survive a crash
 * @param deadLetters whether they come from a queue, and must not wait for dead letters to drain
 * @param done is told, once, the positions of those that were refused or may be lost, and the
 *     position after the last if the queue was not reached; it must not change the set
 */
public record Publication(
    List<PackedMessage> messages, boolean awaitsSync, boolean deadLetters, Consumer<BitSet> done) {
  /** Answers for a queue that will never see them. One that was deleted has not lost them. */
  public void end(End end) {
    var refused = new BitSet();
    refused.set(0, end == End.DELETED ? 0 : messages.size() + 1);
    done.accept(refused);
  }

  /** Whether the answer about so many messages means that their queue could not be reached. */
  public static boolean wasUnreachable(BitSet refused, int messages) {
    return refused.get(messages);
  }
}
