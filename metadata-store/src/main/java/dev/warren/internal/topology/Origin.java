package dev.warren.internal.topology;

import dev.warren.internal.store.Change;

/** The node that sent a command. If it names a run, it comes before that command's changes. */
public record Origin(String node, long run) implements Change {
  public static final Origin UNKNOWN = new Origin("", 0);
}
