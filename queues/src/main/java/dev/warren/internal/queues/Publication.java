package dev.warren.internal.queues;

import dev.warren.internal.queues.store.PackedMessage;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Messages for one queue.
 *
 * @param awaitsSync whether the answer promises that the persistent ones survive a crash
 * @param deadLetters whether they come from a queue, and must not wait for dead letters to drain
 * @param stamp null unless it may be sent again
 * @param done is told, once, the positions of those that were refused or may be lost, and the
 *     position after the last if the queue has ended; it must not change the set
 */
public record Publication(
    List<PackedMessage> messages,
    boolean awaitsSync,
    boolean deadLetters,
    @Nullable Stamp stamp,
    Consumer<BitSet> done) {
  /**
   * Its place among its sender's publications to this queue, which count from 1.
   *
   * @param firstUnanswered the sender will not send those before this one again
   */
  public record Stamp(long sender, long number, long firstUnanswered) {}

  public Publication(
      List<PackedMessage> messages,
      boolean awaitsSync,
      boolean deadLetters,
      Consumer<BitSet> done) {
    this(messages, awaitsSync, deadLetters, null, done);
  }

  /** Answers for a queue that will not. One that was deleted has not lost them. */
  public void end(End end) {
    reply().end(end);
  }

  public Reply reply() {
    return new Reply(messages.size(), done);
  }

  /**
   * What it takes to answer, for a queue that should not keep the messages in the heap until then.
   */
  public record Reply(int messages, Consumer<BitSet> done) {
    public void end(End end) {
      var refused = new BitSet();
      refused.set(end == End.DELETED ? messages : 0, messages + 1);
      done.accept(refused);
    }
  }

  /** Whether the answer about so many messages means that their queue could not be reached. */
  public static boolean wasUnreachable(BitSet refused, int messages) {
    return refused.get(messages) && refused.get(0);
  }

  /** Whether an answer came from {@link #end}. */
  public boolean saysEnded(BitSet answer) {
    return answer.get(messages.size());
  }
}
