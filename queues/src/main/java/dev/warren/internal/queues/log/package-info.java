/** The node's message log: checksummed segments that all its queues share. */
@NullMarked
package dev.warren.internal.queues.log;

import org.jspecify.annotations.NullMarked;
