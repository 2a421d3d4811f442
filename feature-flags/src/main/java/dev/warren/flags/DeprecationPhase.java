package dev.warren.flags;

/** The life of a deprecated feature, in order. */
public enum DeprecationPhase {
  PERMITTED_BY_DEFAULT,
  DENIED_BY_DEFAULT,
  /** Denied whatever anyone asks, though its code remains. */
  DISCONNECTED,
  REMOVED
}
