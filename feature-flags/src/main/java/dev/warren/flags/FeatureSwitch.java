package dev.warren.flags;

import java.util.Optional;

/** One feature's present state on one node. Safe for any thread; it never waits. */
public interface FeatureSwitch {
  /** Whether a flag is enabled and this node has run its migration. A field read. */
  boolean isEnabled();

  /** False only if the feature is deprecated and denied. A field read. */
  boolean isPermitted();

  /**
   * Call this for each new use, once {@link Feature.Builder#usedBy} would report it: then a denial
   * at the same moment cannot also succeed. It logs a deprecated feature's use, at most daily.
   *
   * @return the warning for the user, if the feature is deprecated
   * @throws WarrenException if the flag is not enabled, or the feature is denied or about to be
   */
  Optional<String> use();
}
