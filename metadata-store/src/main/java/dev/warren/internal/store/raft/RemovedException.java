package dev.warren.internal.store.raft;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/**
 * Ratis closed the group with no failure of the log or the state machine, as it does to a former
 * member.
 */
public final class RemovedException extends WarrenException {
  private static final long serialVersionUID = 1;

  RemovedException() {
    super(
        ErrorCode.PRECONDITION_FAILED,
        "this node's share of the metadata store has closed, which happens when a node is removed from its cluster");
  }
}
