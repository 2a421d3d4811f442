/** What the rest of a node sees of the replicated store. Internal. */
@NullMarked
package dev.warren.internal.store;

import org.jspecify.annotations.NullMarked;
