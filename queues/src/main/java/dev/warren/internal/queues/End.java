package dev.warren.internal.queues;

import dev.warren.internal.common.Futures;

/** Why a queue no longer answers. */
public enum End {
  DELETED,
  /** Its node has stopped, or cannot be reached. */
  UNREACHABLE;

  /** Why a request to a queue failed. */
  public static End of(Throwable failure) {
    return Futures.cause(failure) instanceof QueueEndedException ended ? ended.end() : UNREACHABLE;
  }
}
