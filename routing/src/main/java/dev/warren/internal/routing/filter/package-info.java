/** The amqp-filter exchange type and its language. */
@NullMarked
package dev.warren.internal.routing.filter;

import org.jspecify.annotations.NullMarked;
