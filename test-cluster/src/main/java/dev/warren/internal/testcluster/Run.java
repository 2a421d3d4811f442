package dev.warren.internal.testcluster;

import org.jspecify.annotations.Nullable;

/** One run of a node, from its start to its end. */
public interface Run {
  /** Why the node is no longer running, or null if it is. */
  @Nullable String endReason();

  void stop();

  void kill();

  void setFrozen(boolean frozen);
}
