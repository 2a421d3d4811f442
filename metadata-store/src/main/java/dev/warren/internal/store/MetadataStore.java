package dev.warren.internal.store;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * The replicated store, as one node sees it. Every future ends within its time-out, fails only with
 * a {@link WarrenException}, and may complete on one of the store's threads, which must not be
 * blocked.
 */
public interface MetadataStore {
  /**
   * Applies a command once, through whichever node leads. When the future succeeds, every serving
   * node's listeners have seen it. It fails with {@code UNAVAILABLE} or {@code LIMIT_REACHED} if
   * the command will never take effect, and with {@code OUTCOME_UNKNOWN} if it still may.
   */
  CompletableFuture<Applied> write(Write write);

  /** A linearizable read. Fails with {@code UNAVAILABLE} without a majority. */
  CompletableFuture<StoreView> read(Duration timeout);

  /** What this node has applied so far, which may be stale. */
  StoreView localView();

  /** Whether this node's listeners have seen every write acknowledged before now. Takes no lock. */
  boolean isServing();

  /** Completes at a moment when {@link #isServing} holds, or fails with {@code UNAVAILABLE}. */
  CompletableFuture<Void> awaitServing(Duration timeout);

  /** Calls {@link StoreListener#onReplaced} with the present view, and then reports each change. */
  void addListener(StoreListener listener);

  /**
   * Follows the entries after an index.
   *
   * @param onMore called on the apply thread when {@link Watch#poll} may have something new to say
   * @throws WarrenException with {@code HISTORY_GONE} if entries after that index are no longer
   *     kept
   */
  Watch watch(long afterIndex, Runnable onMore);
}
