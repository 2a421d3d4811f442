package dev.warren.internal.broker.definitions;

/** How far an import has come, in its phase's unit. A total of 0 is not known yet. */
public record ImportProgress(Phase phase, long done, long total) {
  /** The phases, in their order. */
  public enum Phase {
    /** Reading and validating, in items. */
    READING,
    /** Comparing with what the cluster holds, in items. */
    CHECKING,
    /** Replicating, in bytes. */
    COMMITTING
  }
}
