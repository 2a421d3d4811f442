/**
 * The AMQP 0-9-1 listener, its connections and their channels. Each connection is owned by one
 * lane.
 */
@NullMarked
package dev.warren.internal.amqp;

import org.jspecify.annotations.NullMarked;
