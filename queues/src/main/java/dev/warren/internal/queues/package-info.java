/** What can be asked of a queue, wherever it lives, and what it answers. */
@NullMarked
package dev.warren.internal.queues;

import org.jspecify.annotations.NullMarked;
