/**
 * Feature flags and deprecated features: their replicated state, and each node's part in changing
 * it. Internal.
 */
@NullMarked
package dev.warren.internal.flags;

import org.jspecify.annotations.NullMarked;
