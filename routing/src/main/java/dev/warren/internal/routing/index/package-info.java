/** Structures that one thread changes while others search them without a lock. */
@NullMarked
package dev.warren.internal.routing.index;

import org.jspecify.annotations.NullMarked;
