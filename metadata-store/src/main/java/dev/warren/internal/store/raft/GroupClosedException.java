package dev.warren.internal.store.raft;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/**
 * Ratis closed the group with no failure of the log or the state machine, as it does to a former
 * member.
 */
public final class GroupClosedException extends WarrenException {
  private static final long serialVersionUID = 1;

  GroupClosedException() {
    super(
        ErrorCode.INTERNAL,
        "this node's Raft group has closed. If the node was removed from its cluster, move its data folder away; otherwise the log says why");
  }
}
