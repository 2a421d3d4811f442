package dev.warren.internal.broker.definitions;

import org.jspecify.annotations.Nullable;

/**
 * How to import.
 *
 * @param vhost the existing vhost that takes every item, or null for a whole cluster's file
 * @param dryRun check and count, and change nothing
 * @param skipUnsupported leave out what Warren lacks, and what depends on that
 * @param skipConflicts keep existing exchanges and queues that differ from the file's
 */
public record ImportOptions(
    @Nullable String vhost, boolean dryRun, boolean skipUnsupported, boolean skipConflicts) {
  public static final ImportOptions DEFAULT = new ImportOptions(null, false, false, false);

  /** A queue that was since declared otherwise must not keep a node from starting. */
  public static final ImportOptions AT_BOOT = new ImportOptions(null, false, false, true);
}
