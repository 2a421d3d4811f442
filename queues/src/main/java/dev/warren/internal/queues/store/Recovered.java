package dev.warren.internal.queues.store;

/**
 * What a queue had when the node last stopped.
 *
 * @param entries in the order of their sequence numbers
 * @param deliveredUpTo entries with a higher number were never handed out
 */
public record Recovered(PackedEntries entries, long deliveredUpTo) {
  public static Recovered nothing() {
    return new Recovered(new PackedEntries(), 0);
  }
}
