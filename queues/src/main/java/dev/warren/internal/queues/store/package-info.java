/** Messages and queues' entries, as they are kept. */
@NullMarked
package dev.warren.internal.queues.store;

import org.jspecify.annotations.NullMarked;
