package dev.warren.internal.broker;

import java.util.List;

/**
 * The result of a write, which every serving node has applied.
 *
 * @param index a log index at which it had taken effect
 * @param warnings what was accepted but has no effect
 */
public record Done(long index, Effect effect, List<String> warnings) {
  /** What the write did. Deleting what is absent is {@code UNCHANGED}, except vhosts and users. */
  public enum Effect {
    CREATED,
    UPDATED,
    UNCHANGED,
    DELETED
  }
}
