/** Everything that touches Apache Ratis. Internal. */
@NullMarked
package dev.warren.internal.store.raft;

import org.jspecify.annotations.NullMarked;
