package dev.warren.internal.store;

import java.util.List;

/**
 * A projection of the store, such as the routing indexes. Calls come one at a time, and a change is
 * not acknowledged until they have returned. Throwing stops the node.
 */
public interface StoreListener {
  /** An entry with at least one change was applied. */
  void onApplied(StoreView view, List<Change> changes);

  /** Nothing earlier holds: this is the first view, or a snapshot replaced the state. */
  void onReplaced(StoreView view);
}
