package dev.warren.model;

/** Why a request was refused. Each protocol maps these to its own codes. More may be added. */
public enum ErrorCode {
  /** The request is malformed or past a limit, whatever the state of the cluster. */
  INVALID_ARGUMENT,
  /** Something that the request names does not exist. */
  NOT_FOUND,
  /** Something that the request would create exists already. */
  ALREADY_EXISTS,
  /** The request conflicts with the present state, as an inequivalent redeclaration does. */
  PRECONDITION_FAILED,
  /** The credentials are missing or wrong. */
  UNAUTHENTICATED,
  /** The user may not do this. */
  ACCESS_REFUSED,
  /** The request needs a feature that this node lacks. */
  UNSUPPORTED,
  /** A quota or a bounded queue is full. Nothing was changed. */
  LIMIT_REACHED,
  /** The changes that a watch asked for are no longer kept. */
  HISTORY_GONE,
  /** The node cannot serve the request now. Nothing was changed, and nothing will be. */
  UNAVAILABLE,
  /** A write ran out of time, and may still take effect. */
  OUTCOME_UNKNOWN,
  /** A fault in the node or in a plugin. */
  INTERNAL,
  /** The queue is exclusive to another connection. */
  RESOURCE_LOCKED
}
