/** Reads and writes RabbitMQ's definitions format. */
@NullMarked
package dev.warren.internal.broker.definitions;

import org.jspecify.annotations.NullMarked;
