/** A queue at work on its own node. Every class here is owned by that queue's lane. */
@NullMarked
package dev.warren.internal.queues.live;

import org.jspecify.annotations.NullMarked;
