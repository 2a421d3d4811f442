package dev.warren.internal.queues.store;

/**
 * Entries with consecutive sequence numbers, each with the same {@link Entry#returns}.
 *
 * @param to just past the last
 */
public record Stretch(long from, long to, int returns) {
  public static Stretch of(Entry entry) {
    return new Stretch(entry.sequence, entry.sequence + 1, entry.returns);
  }
}
