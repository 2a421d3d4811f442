/**
 * Plays the same random operations against two AMQP 0-9-1 brokers and compares what they answer.
 */
@NullMarked
package dev.warren.internal.conformance;

import org.jspecify.annotations.NullMarked;
