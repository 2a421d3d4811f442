package dev.warren.flags;

/** What a node does about a required flag that its cluster has not enabled. */
public enum RequireLevel {
  /** It enables the flag before it serves. */
  SOFT,
  /** It refuses to start, since the migration is gone. */
  HARD
}
