/** AMQP 0-9-1 as bytes, with RabbitMQ's errata. */
@NullMarked
package dev.warren.internal.amqp.codec;

import org.jspecify.annotations.NullMarked;
