/** The exchange types that Warren shares with RabbitMQ. */
@NullMarked
package dev.warren.internal.routing.types;

import org.jspecify.annotations.NullMarked;
