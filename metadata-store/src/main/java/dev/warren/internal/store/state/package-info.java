/**
 * The replicated state itself: applying entries, snapshots, retries and history. Knows nothing of
 * Ratis. Internal.
 */
@NullMarked
package dev.warren.internal.store.state;

import org.jspecify.annotations.NullMarked;
