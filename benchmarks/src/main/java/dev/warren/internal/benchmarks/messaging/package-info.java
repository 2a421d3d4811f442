/** Messages through real nodes, with RabbitMQ's Java client. */
@NullMarked
package dev.warren.internal.benchmarks.messaging;

import org.jspecify.annotations.NullMarked;
