/**
 * Guaranteed multicast round a ring, as a state machine without threads, clock or sockets.
 * Internal.
 */
@NullMarked
package dev.warren.internal.multicast;

import org.jspecify.annotations.NullMarked;
