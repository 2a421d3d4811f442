package dev.warren.flags;

/** How far a feature flag has come. */
public enum Stability {
  /** Enabled only by an operator who opts in. */
  EXPERIMENTAL,
  /** Enabled in new clusters, and in older ones by their operators. */
  STABLE,
  /** The code no longer works without it. */
  REQUIRED
}
