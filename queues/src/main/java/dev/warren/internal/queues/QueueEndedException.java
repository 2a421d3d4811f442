package dev.warren.internal.queues;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/** A queue cannot answer a request. */
public final class QueueEndedException extends WarrenException {
  private static final long serialVersionUID = 1;

  private final End end;

  public QueueEndedException(End end) {
    super(
        end == End.DELETED ? ErrorCode.NOT_FOUND : ErrorCode.UNAVAILABLE,
        end == End.DELETED ? "the queue has been deleted" : "the queue's node does not answer");
    this.end = end;
  }

  public End end() {
    return end;
  }
}
