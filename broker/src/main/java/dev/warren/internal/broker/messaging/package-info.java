/** The way of a message through a node: from routing to queues, wherever they live. */
@NullMarked
package dev.warren.internal.broker.messaging;

import org.jspecify.annotations.NullMarked;
