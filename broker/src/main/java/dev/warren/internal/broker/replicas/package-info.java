/** What replicated queues need of a node: its links to the others, and the choice of members. */
@NullMarked
package dev.warren.internal.broker.replicas;

import org.jspecify.annotations.NullMarked;
